"""Starts whichever servers the environment does not name. Safe when two commands start at once."""

import os
import shutil

from portal.embedded import postgres, valkey
from portal.embedded.places import Home


def start(home: Home, *, broker: bool) -> None:
    wanted = [
        *([] if os.environ.get("DATABASE_URL") else [postgres]),
        *([valkey] if broker and not os.environ.get("REDIS_URL") else []),
    ]
    for server in wanted:
        with home.locked("servers"):
            home.make_runtime()
            server.start(home)


def stop(home: Home) -> bool:
    """Whether anything was running."""
    if not home.path.exists():
        return False
    with home.locked("servers"):
        home.make_runtime()
        stopped = [valkey.stop(home), postgres.stop(home)]
        shutil.rmtree(home.runtime)
    return any(stopped)
