"""The PostgreSQL features that the ORM does not reach. `core.bulk` writes many rows."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

import pgtrigger
import psycopg
from django.db import IntegrityError, OperationalError, connection, models
from django.db.models.expressions import RawSQL
from psycopg.abc import Buffer
from psycopg.adapt import Loader
from psycopg.errors import DeadlockDetected
from pydantic_core import to_json

from core.problems import Problem, gettext_noop

_WAYS_THROUGH_TABLES = "enable_seqscan", "enable_hashjoin", "enable_mergejoin"


class FigureField(models.Field[int | Decimal | None, Any]):
    """A number that keeps its decimal places, or its lack of any: 7 and 7.0 come back as they went.

    In raw SQL, read it with `fetch_as_written`.
    """

    def db_type(self, connection: object) -> str:
        return "numeric"

    def from_db_value(self, value: Decimal | None, *_unused: object) -> int | Decimal | None:
        return self.to_python(value)

    def to_python(self, value: object) -> int | Decimal | None:
        if value is None:
            return None
        return Decimal(text) if "." in (text := str(value)) else int(text)


def fetch(sql: str, params: Sequence[Any] | dict[str, Any] = ()) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return list(cursor.fetchall())


class _AsWritten(Loader):
    def load(self, data: Buffer) -> int | Decimal:
        text = str(data, "ascii")
        return Decimal(text) if "." in text else int(text)


def fetch_as_written(
    sql: str, params: Sequence[Any] | dict[str, Any] = ()
) -> list[tuple[Any, ...]]:
    """Like `fetch`, but a `numeric` that has no decimal point comes as an int."""
    with connection.cursor() as cursor:
        cursor.adapters.register_loader("numeric", _AsWritten)
        cursor.execute(sql, params)
        return list(cursor.fetchall())


def execute(sql: str, params: Sequence[Any] = ()) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql, params)


def array(values: Iterable[int | date]) -> str:
    """An array literal: far quicker to send than a list adapted item by item."""
    return to_json(list(values)).decode().replace("[", "{").replace("]", "}")


def among(ids: Iterable[int]) -> RawSQL:
    """For an `__in` filter over many ids, as one parameter."""
    return RawSQL("SELECT unnest(%s::bigint[])", [array(ids)])


def json_texts(texts: Iterable[str]) -> str:
    """For `json_array_elements_text`: `array` cannot quote text."""
    return to_json(list(texts)).decode()


def among_texts(texts: Iterable[str]) -> RawSQL:
    return RawSQL("SELECT json_array_elements_text(%s::json)", [json_texts(texts)])


def prefer_indexes() -> None:
    """For a transaction that works on a small part of tables that may be growing fast.

    The planner would scan them whole for every batch, and keep that plan in triggers too.
    """
    switches = *_WAYS_THROUGH_TABLES, "jit"
    settings = [*(f"{name} = off" for name in switches), "max_parallel_workers_per_gather = 0"]
    execute("; ".join(f"SET LOCAL {each}" for each in settings))


def prefer_whole_tables() -> None:
    """For a transaction that reads all their rows. It undoes `prefer_indexes`."""
    settings = [f"{name} = on" for name in _WAYS_THROUGH_TABLES] + [
        "jit = off",
        "work_mem = '32MB'",
    ]
    execute("; ".join(f"SET LOCAL {each}" for each in settings))


def lock(name: str, *, shared: bool = False) -> None:
    """Wait for a named lock, and hold it to the end of the transaction."""
    assert connection.in_atomic_block, "a lock outside a transaction is released at once"
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    fetch(f"SELECT {function}(%s)", [zlib.crc32(name.encode())])


def lock_if_free(name: str, *, shared: bool = False) -> bool:
    function = "pg_try_advisory_xact_lock" + "_shared" * shared
    return bool(fetch(f"SELECT {function}(%s)", [zlib.crc32(name.encode())])[0][0])


def holds_lock(name: str) -> bool:
    own = "SELECT FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'advisory'"
    return bool(fetch(f"{own} AND objid::bigint = %s", [zlib.crc32(name.encode())]))


@contextmanager
def races_as_problems(*constraints: str) -> Iterator[None]:
    """Around a transaction that can lose a race, to a deadlock or to one of these constraints."""
    try:
        yield
    except (OperationalError, IntegrityError) as error:
        cause = error.__cause__
        broken = isinstance(cause, psycopg.Error) and cause.diag.constraint_name in constraints
        if not (broken or isinstance(cause, DeadlockDetected)):
            raise
        raise Problem(
            gettext_noop(
                "Someone else was working on the same contracts, so nothing was stored."
                " Please try again."
            )
        ) from error


@contextmanager
def session_lock(name: str, *, shared: bool = False, wait: bool = True) -> Iterator[bool]:
    """A named lock for work that commits as it goes. Without waiting, it may not be had."""
    key, mode = [zlib.crc32(name.encode())], "_shared" * shared
    ((answer,),) = fetch(f"SELECT pg_{'' if wait else 'try_'}advisory_lock{mode}(%s)", key)
    try:
        yield wait or answer
    finally:
        if wait or answer:
            fetch(f"SELECT pg_advisory_unlock{mode}(%s)", key)


def append_only() -> list[pgtrigger.Trigger]:
    """Triggers for a table whose rows never change or go away."""
    return [
        pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete),
        pgtrigger.Trigger(
            name="no_truncate",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
        ),
    ]


def not_negative(name: str, *fields: str) -> models.CheckConstraint:
    condition = models.Q(**{f"{field}__gte": 0 for field in fields})
    return models.CheckConstraint(name=name, condition=condition)
