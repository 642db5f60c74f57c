"""A throwaway installation, and timing for the commands that run in it."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from portal.embedded import postgres
from portal.embedded.places import Home


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Installation:
    home: Home

    def run(self, *arguments: object) -> Cost:
        """The whole command, start-up included."""
        environment = {
            k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")
        }
        command = [sys.executable, "-m", "portal", *map(str, arguments)]
        began = time.perf_counter()
        child = subprocess.Popen(command, env=environment | {"TANEBI_HOME": str(self.home.path)})
        _pid, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, command)
        per_megabyte = 1 << 20 if sys.platform == "darwin" else 1 << 10
        return Cost(time.perf_counter() - began, used.ru_maxrss // per_megabyte)

    def connect(self, database: str = postgres.DATABASE) -> psycopg.Connection[Any]:
        return postgres.connect(self.home, database)

    def sql(self, statement: str, database: str = postgres.DATABASE) -> Any:
        """The first value of the first row, where there is one."""
        with self.connect(database) as connection:
            cursor = connection.execute(statement)
            row = cursor.fetchone() if cursor.description else None
        return row[0] if row else None

    def copy_seconds(
        self, files: Mapping[str, Path], database: str = postgres.DATABASE, options: str = ""
    ) -> float:
        """As fast as it can go: the rows are ready as text, and go in one COPY a table."""
        with self.connect(database) as target:
            began = time.perf_counter()
            with target.transaction():
                for table, path in files.items():
                    with (
                        target.cursor().copy(f"COPY {table} FROM STDIN {options}") as copy,
                        path.open("rb") as file,
                    ):
                        while block := file.read(1 << 20):
                            copy.write(block)
            return time.perf_counter() - began

    def write(self, name: str, records: Iterable[Mapping[str, object]]) -> Path:
        path, remaining = self.home.path / name, iter(records)
        first = next(remaining)
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(first))
            writer.writeheader()
            writer.writerow(first)
            writer.writerows(remaining)
        return path


@contextmanager
def installation() -> Iterator[Installation]:
    with tempfile.TemporaryDirectory(prefix="tanebi-bench-") as folder:
        made = Installation(Home(Path(folder).resolve()))
        try:
            made.run("setup")
            yield made
        finally:
            made.run("stop")


def check(targets: Mapping[str, bool]) -> None:
    if missed := [name for name, met in targets.items() if not met]:
        sys.exit(f"Missed: {'; '.join(missed)}")
