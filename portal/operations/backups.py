"""Backups, as PostgreSQL's own dump."""

import os
import shutil
import subprocess
from typing import IO, Any

from django.conf import settings
from django.db import connection
from psycopg.conninfo import make_conninfo

from core.db import execute
from core.problems import Problem, gettext_noop
from portal.embedded import postgres


def back_up(file: IO[bytes]) -> None:
    """From one snapshot, so that work can go on meanwhile."""
    _run("pg_dump", "--format=custom", stdout=file)


def restore(file: IO[bytes]) -> None:
    """All or nothing, and never over existing data."""
    if connection.introspection.table_names():
        raise Problem(
            gettext_noop("The database is not empty. Restore into a new one, before running setup.")
        )
    _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", stdin=file)
    execute("ANALYZE")


def _run(program: str, *arguments: str, **streams: Any) -> None:
    database = connection.settings_dict
    parts = {
        "dbname": database["NAME"],
        "host": database["HOST"],
        "port": database["PORT"],
        "user": database["USER"],
    }
    address = make_conninfo(
        **{key: value for key, value in parts.items() if value}, **database["OPTIONS"]
    )
    # A server's own tools write dumps that it can read. The password stays out of the process list.
    path = (not settings.EMBEDDED and shutil.which(program)) or postgres.program(
        settings.HOME, program
    )
    environment = os.environ | (
        {"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {}
    )
    result = subprocess.run(
        [path, *arguments, f"--dbname={address}"],
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        **streams,
    )
    if result.returncode:
        raise Problem(
            gettext_noop("%(program)s failed: %(output)s"),
            program=program,
            output=result.stderr.strip(),
        )
