"""Debian's own PostgreSQL and Redis, in a throwaway folder and on loopback."""

import os
import secrets
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.harness import free_port

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=Path("initdb")).parent
ARE_INSTALLED = bool(shutil.which(PROGRAMS / "initdb") and shutil.which("redis-server"))
# As in deploy/compose.yaml.
_TUNING = "-c shared_buffers=1GB -c max_wal_size=4GB -c jit=off"


@contextmanager
def system_servers() -> Iterator[dict[str, str]]:
    """Yields the settings for an installation that uses them."""
    user = "nobody" if os.geteuid() == 0 else None
    password, port, redis_port = secrets.token_hex(), free_port(), free_port()
    with tempfile.TemporaryDirectory(prefix="tanebi-servers-") as folder:
        Path(folder, "password").write_text(password)
        if user:
            shutil.chown(folder, user)

        def run(program: str, *arguments: Any) -> None:
            environment = {"PGDATA": f"{folder}/data", "PGPASSWORD": password, "PATH": os.defpath}
            subprocess.run(
                [PROGRAMS / program, *arguments],
                cwd=folder,
                env=environment,
                user=user,
                check=True,
                stdout=subprocess.DEVNULL,
            )

        run(
            "initdb",
            "--username=tanebi",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--locale=C.UTF-8",
        )
        options = f"-h 127.0.0.1 -p {port} -k {folder} {_TUNING}"
        run("pg_ctl", "start", "--wait", "--log=log", f"--options={options}")
        try:
            run("createdb", f"--host={folder}", f"--port={port}", "--username=tanebi", "tanebi")
            with subprocess.Popen(
                [
                    "redis-server",
                    "--bind",
                    "127.0.0.1",
                    "--port",
                    str(redis_port),
                    "--requirepass",
                    password,
                    "--save",
                    "",
                ],
                cwd=folder,
                stdout=subprocess.DEVNULL,
            ) as redis:
                try:
                    yield {
                        "DATABASE_URL": f"postgresql://tanebi:{password}@127.0.0.1:{port}/tanebi",
                        "SECRET_KEY": secrets.token_hex(),
                        "REDIS_URL": f"redis://:{password}@127.0.0.1:{redis_port}/0",
                    }
                finally:
                    redis.terminate()
        finally:
            run("pg_ctl", "stop", "--mode=fast")
