"""Reading on two more connections, for a transaction that has much to read.

The work takes no lock of its own. Whatever they cannot do, the transaction's own connection does.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass
from threading import Event
from typing import TypeVar

from django.db import OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

from core.db import execute, fetch, prefer_whole_tables
from core.threads import NotApart, map_in_threads

T = TypeVar("T")
R = TypeVar("R")
_THREADS = 2
_FIXED = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
# VACUUM FULL may be waiting for the caller, and a reader behind it. PostgreSQL would not see that
# deadlock, since the caller waits for the reader in Python.
_PATIENCE = "SET LOCAL lock_timeout = '500ms'"


def read_apart(work: Callable[[T], R], items: Iterable[T]) -> AbstractContextManager[Iterator[R]]:
    """Gives the results in order, and the caller may write as they come.

    No other connection could see what the transaction has written already, so it then reads alone.
    """
    items = list(items)
    if len(items) <= 1 or fetch("SELECT pg_current_xact_id_if_assigned()")[0][0]:
        return nullcontext(map(work, items))
    return _readers(work, items, lambda: execute("SET TRANSACTION READ ONLY"))


@dataclass(frozen=True)
class Snapshot:
    # None inside a transaction that was open already, whose rows no other connection could see.
    _name: str | None

    def read(self, work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        if self._name is None:
            yield from map(work, items)
            return
        with _readers(work, list(items), self._join) as results:
            yield from results

    def _join(self) -> None:
        execute(f"{_FIXED}; SET TRANSACTION SNAPSHOT '{self._name}'")
        prefer_whole_tables()


@contextmanager
def one_snapshot() -> Iterator[Snapshot]:
    """The whole database at one moment, so that work going on cannot look like a fault."""
    name, is_outermost = None, not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            execute(_FIXED)
            ((name,),) = fetch("SELECT pg_export_snapshot()")
        prefer_whole_tables()
        yield Snapshot(name)
        # The planner's settings go with it.
        transaction.set_rollback(True)


def _readers(
    work: Callable[[T], R], items: list[T], begin: Callable[[], None]
) -> AbstractContextManager[Iterator[R]]:
    was_kept_waiting = Event()

    def read(item: T) -> R:
        if was_kept_waiting.is_set():
            raise NotApart
        try:
            with transaction.atomic():
                begin()
                execute(_PATIENCE)
                return work(item)
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable):
                raise
            was_kept_waiting.set()
            raise NotApart from error

    return closing(map_in_threads(read, items, _THREADS, instead=work))
