"""`tanebi` and `manage.py`: Django's commands, with the servers that they need started first."""

import gc
import os
import signal
import sys

from django.core.management import execute_from_command_line

from core.problems import Problem
from portal.embedded import servers
from portal.embedded.places import Home, default_home
from portal.overview import help_lines, own_version

_NO_SERVERS = {
    *("help", "check", "makemessages", "compilemessages"),
    *("collectstatic", "spectacular", "quote", "stop"),
}
_NEED_A_BROKER = {"web", "worker", "beat", "runserver", "shell"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    # A run makes millions of short-lived tuples. The default rate would cost a fifth of it.
    gc.set_threshold(500_000)
    for stream in sys.stdout, sys.stderr:
        stream.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    try:
        if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
            sys.stdout.write("\n".join(help_lines()) + "\n")
            return
        if command in ("version", "--version"):
            sys.stdout.write(f"{own_version()}\n")
            return
        if command not in _NO_SERVERS and not {"-h", "--help"} & set(sys.argv):
            _prepare(command)
        execute_from_command_line(sys.argv)
    except Problem as problem:
        sys.exit(str(problem))
    except KeyboardInterrupt:
        # A command that has begun says so itself.
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    finally:
        # Or Python would look through every object once more, only to exit.
        gc.freeze()


def _prepare(command: str) -> None:
    """Before the settings load, since they read what this makes."""
    if command == "demo":
        # Sample data must not land in the home that a real installation would use.
        os.environ.setdefault("TANEBI_HOME", str(default_home("tanebi-demo")))
    home = Home.from_environment()
    if command == "demo" or not os.environ.get("DATABASE_URL"):
        home.make_secret_key()
    # The demo starts its servers itself, so that it can be sure to stop them.
    if command != "demo":
        servers.start(home, broker=command in _NEED_A_BROKER)
