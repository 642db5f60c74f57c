"""A throwaway installation, and timing for the commands that run in it."""

import csv
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import psycopg

from benchmarks import workload
from portal.embedded import postgres
from portal.embedded.places import Home

_NEVER_INHERITED = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "STRIPE_SECRET_KEY",
    "DJANGO_SETTINGS_MODULE",
)
_LAST_RUN = """
SELECT extract(epoch FROM max(c.finished_at) - r.started_at) FROM billing_run r
JOIN billing_chunk c ON c.run_id = r.id GROUP BY r.id ORDER BY r.id DESC LIMIT 1
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Installation:
    home: Home
    # Such as DATABASE_URL, for a server other than the embedded one.
    settings: dict[str, str] = field(default_factory=dict)
    # A folder with another version's source, to run in place of today's.
    source: Path | None = None

    def start(
        self, *arguments: object, module: str = "portal", **options: Any
    ) -> subprocess.Popen[bytes]:
        inherited = {k: v for k, v in os.environ.items() if k not in _NEVER_INHERITED}
        environment = inherited | {"TANEBI_HOME": str(self.home.path)} | self.settings
        if self.source:
            # The variable is for the processes that it starts in turn.
            options["cwd"], environment["PYTHONPATH"] = self.source, str(self.source)
        command = [sys.executable, "-m", module, *map(str, arguments)]
        return subprocess.Popen(command, env=environment, **options)

    def run(self, *arguments: object, **options: Any) -> Cost:
        """The whole command, start-up included."""
        began = time.perf_counter()
        child = self.start(*arguments, stdout=subprocess.DEVNULL, **options)
        _pid, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, child.args)
        per_megabyte = 1 << 20 if sys.platform == "darwin" else 1 << 10
        return Cost(time.perf_counter() - began, used.ru_maxrss // per_megabyte)

    @contextmanager
    def running(self, *arguments: object) -> Iterator[subprocess.Popen[bytes]]:
        with (self.home.path / f"{arguments[0]}.log").open("a") as log:
            child = self.start(*arguments, stdout=log, stderr=log)
        try:
            yield child
        finally:
            child.terminate()
            child.wait()

    def load(self, what: str, records: Iterable[Mapping[str, object]]) -> Cost:
        return self.run(f"import_{what}", self.write(f"{what}.csv", records))

    def bill(self, on: date) -> Cost:
        """From the start of the run to its last commit, as the run itself records them."""
        self.sql("CHECKPOINT")
        cost = self.run("run_billing", "--on", on, stderr=subprocess.DEVNULL)
        return Cost(self.last_run_seconds(), cost.megabytes)

    def last_run_seconds(self) -> float:
        return float(self.sql(_LAST_RUN))

    def copy_database(self, source: str, target: str) -> None:
        self.sql(f"DROP DATABASE IF EXISTS {target} (FORCE)", "postgres")
        self.sql(f"CREATE DATABASE {target} TEMPLATE {source} STRATEGY FILE_COPY", "postgres")

    def keep(self, name: str) -> None:
        self.sql("VACUUM ANALYZE")
        self.copy_database(postgres.DATABASE, name)

    def go_back_to(self, name: str) -> None:
        self.copy_database(name, postgres.DATABASE)

    def connect(self, database: str = postgres.DATABASE) -> psycopg.Connection[Any]:
        address = self.settings.get("DATABASE_URL") or postgres.address(self.home)
        return psycopg.connect(address, dbname=database, autocommit=True)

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

    def floor_seconds(self, tables: Iterable[str], before: str) -> float:
        """COPY of these tables' finished rows, into a copy of the database that was kept before."""
        files = {table: self.home.path / table for table in tables}
        with self.connect() as source:
            for table, path in files.items():
                with (
                    source.cursor().copy(f"COPY {table} TO STDOUT") as rows,
                    path.open("wb") as file,
                ):
                    file.writelines(rows)
        # Autovacuum would otherwise do this while the floor is timed, and so lower it.
        self.sql("VACUUM ANALYZE")
        self.copy_database(before, "floor")
        self.sql("CHECKPOINT")
        return self.copy_seconds(files, "floor")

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
def installation(source: Path | None = None, **settings: str) -> Iterator[Installation]:
    with tempfile.TemporaryDirectory(prefix="tanebi-bench-") as folder:
        made = Installation(Home(Path(folder).resolve()), settings, source)
        try:
            made.run("setup")
            yield made
        finally:
            made.run("stop")


def ready_to_bill(site: Installation, count: int) -> dict[str, Cost]:
    site.load("prices", workload.prices())
    return {
        "import_contracts": site.load("contracts", workload.contracts(count)),
        "import_readings": site.load("readings", workload.readings(count, range(1))),
    }


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def wait_for(condition: Callable[[], object], seconds: float = 300, pause: float = 0.2) -> Any:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(condition)
        time.sleep(pause)
    return result


def check(targets: Mapping[str, bool]) -> None:
    if missed := [name for name, met in targets.items() if not met]:
        sys.exit(f"Missed: {'; '.join(missed)}")
