"""Reads the whole database as it stood at one moment, on two connections at once."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from django.db import connection, transaction

from core.db import execute, fetch, prefer_whole_tables
from core.threads import map_in_threads

T = TypeVar("T")
R = TypeVar("R")
_THREADS = 2
_FIXED = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"


@dataclass(frozen=True)
class Snapshot:
    # None inside a transaction that was open already, whose rows no other connection could see.
    _name: str | None

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        def in_it(item: T) -> R:
            with transaction.atomic():
                execute(f"{_FIXED}; SET TRANSACTION SNAPSHOT '{self._name}'")
                prefer_whole_tables()
                return work(item)

        return map_in_threads(in_it, items, _THREADS) if self._name else map(work, items)


@contextmanager
def one_snapshot() -> Iterator[Snapshot]:
    """Work that goes on meanwhile is not seen, so it cannot look like a fault."""
    name, is_outermost = None, not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            execute(_FIXED)
            ((name,),) = fetch("SELECT pg_export_snapshot()")
        prefer_whole_tables()
        yield Snapshot(name)
        # The planner's settings go with it.
        transaction.set_rollback(True)
