"""Backups, as PostgreSQL's own dump."""

import os
import re
from datetime import datetime
from pathlib import Path
from typing import IO, Any

import psycopg
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from core.db import execute, fetch, lock
from core.problems import Problem, gettext_noop
from portal.operations import postgres_tools
from portal.operations.archives import TABLE_DATA, Entry, read_archive

_PAUSES_TABLE = "core", "0003_pause"
_NEEDED_EXTENSIONS = {"btree_gist", "pg_trgm"}
# The tables that an extension brings are not dumped.
_OUR_TABLES = """
SELECT relname FROM pg_class c WHERE relkind = 'r' AND pg_table_is_visible(oid)
AND relnamespace <> 'pg_catalog'::regnamespace
AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
"""
_SCHEMAS = """
SELECT nspname, nspname = current_schema OR has_schema_privilege(oid, 'CREATE') FROM pg_namespace
"""
_USABLE_EXTENSIONS = """
SELECT name FROM pg_available_extension_versions
WHERE installed OR trusted OR NOT superuser OR current_setting('is_superuser')::boolean
"""


def back_up_to(path: Path) -> int:
    """Returns how many tables it holds. Only a checked backup takes the last one's place."""
    if path.exists() and not path.is_file():
        raise Problem(gettext_noop("%(name)s is not an ordinary file."), name=path)
    if not (tables := _our_tables()):
        raise Problem(
            gettext_noop("The database is empty, so there is nothing to back up. Check its name.")
        )
    draft = Path(f"{path}.part")
    try:
        draft.unlink(missing_ok=True)
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            back_up(file)
            os.fsync(file)
        with draft.open("rb") as file:
            _check(file, tables)
        draft.replace(path)
    except OSError as error:
        raise Problem(
            gettext_noop("%(name)s cannot be written: %(error)s."), name=path, error=error.strerror
        ) from None
    finally:
        if draft.is_file():
            draft.unlink()
    return len(tables)


def back_up(file: IO[bytes]) -> None:
    """From one snapshot, so that work can go on meanwhile."""
    postgres_tools.dump(file)


def _check(file: IO[bytes], tables: set[str]) -> None:
    """Every row is read back, as a restore would read it."""
    with read_archive(file) as archive:
        held = {entry.name for entry in archive if entry.kind == TABLE_DATA}
    if lacking := tables - held:
        raise Problem(
            gettext_noop("The backup was not kept, since it lacks these tables: %(names)s"),
            names=", ".join(sorted(lacking)),
        )


def restore(file: IO[bytes]) -> list[str]:
    """All or nothing, and never over existing data. Returns what was left to the host.

    The SQL goes over our own connection, so that the pause is in the same transaction as the data.
    """
    with transaction.atomic():
        lock("setup")
        if _our_tables():
            raise Problem(
                gettext_noop(
                    "The database is not empty. Restore into a new one, before running setup."
                )
            )
        target = _Target()
        with read_archive(file) as archive:
            target.begin(archive.opening, archive.server_version)
            for entry in archive:
                target.load(entry)
        execute("RESET search_path")
        _pause(archive.made_at)
        end_every_session()
    execute("ANALYZE")
    return target.left_out


def end_every_session() -> None:
    """Any in a backup may have been ended since. An older backup lacks some of the tables."""
    for table in _our_tables() & {"django_session", "portal_signin"}:
        execute(f"DELETE FROM {table}")


def _our_tables() -> set[str]:
    return {name for (name,) in fetch(_OUR_TABLES)}


class _Target:
    """The empty database. A host has often put things there that only it may make or change."""

    def __init__(self) -> None:
        self.left_out: list[str] = []
        self._version = postgres_tools.server_version()
        self._schema_is_ours = dict(fetch(_SCHEMAS))
        self._extensions = _NEEDED_EXTENSIONS | {name for (name,) in fetch(_USABLE_EXTENSIONS)}

    def begin(self, opening: bytes, dumped_version: int) -> None:
        if dumped_version > self._version:
            raise Problem(
                gettext_noop(
                    "This backup was made on PostgreSQL %(made)s, and the server is %(server)s."
                    " Restore it to %(made)s or later."
                ),
                made=dumped_version,
                server=self._version,
            )
        if self._version < 17:
            opening = re.sub(rb"SET transaction_timeout .*", b"", opening)
        self.load(Entry("", "", "", opening))

    def load(self, entry: Entry) -> None:
        if self._needs_the_host(entry):
            self.left_out.append(entry.name)
        elif not self._is_the_hosts(entry):
            try:
                with connection.connection.cursor() as cursor:
                    _run(entry, cursor)
            except psycopg.Error as error:
                raise Problem(
                    gettext_noop("Nothing was restored. The server refused %(what)s: %(error)s"),
                    what=f"{entry.kind} {entry.name}",
                    error=error,
                ) from None

    def _needs_the_host(self, entry: Entry) -> bool:
        if entry.kind == "EXTENSION":
            return entry.name not in self._extensions
        return entry.kind == "EVENT TRIGGER"

    def _is_the_hosts(self, entry: Entry) -> bool:
        if entry.kind == "SCHEMA":
            return entry.name in self._schema_is_ours
        # A comment that belongs to no schema is on an extension or the like, and needs its owner.
        if entry.kind == "COMMENT" and entry.schema == "-":
            return True
        return not self._schema_is_ours.get(entry.schema, True)


def _run(entry: Entry, cursor: psycopg.Cursor[Any]) -> None:
    if entry.rows is None:
        cursor.execute(entry.sql)
        return
    with cursor.copy(entry.sql) as copy:
        for chunk in entry.rows:
            copy.write(chunk)


def _pause(backed_up_at: datetime | None) -> None:
    """A backup from before there were pauses is given their table now, ahead of `setup`."""
    if "core_message" not in _our_tables():
        raise Problem(gettext_noop("This is not a backup of Tanebi. Nothing was restored."))
    executor = MigrationExecutor(connection)
    if _PAUSES_TABLE not in executor.loader.applied_migrations:
        for migration, _backwards in executor.migration_plan([_PAUSES_TABLE]):
            key = migration.app_label, migration.name
            executor.apply_migration(executor.loader.project_state(key, at_end=False), migration)
    # Not through the model, which may have columns that this database has yet to get.
    execute("INSERT INTO core_pause (backed_up_at) VALUES (%s)", [backed_up_at])
