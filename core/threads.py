"""Lets PostgreSQL work on one item while Python works on another."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from contextvars import copy_context
from threading import Event
from typing import TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

T = TypeVar("T")
R = TypeVar("R")


def map_apart(
    work: Callable[[T], R], items: Iterable[T], threads: int = 2, stop: Event | None = None
) -> Iterator[R]:
    """Like `map`, for work that commits as it goes. Each thread has a connection of its own.

    The work sees the caller's context variables, such as its language. After an error or Ctrl-C, no
    other item is begun, and `stop` is set for long work to see.
    """
    items = list(items)
    # Another connection could not see an open transaction's rows.
    if min(threads, len(items)) <= 1 or connection.in_atomic_block:
        return map(work, items)
    return map_in_threads(work, items, threads, stop)


@contextmanager
def read_apart(work: Callable[[T], R], items: Iterable[T]) -> Iterator[Iterator[R]]:
    """Gives `map`'s results, for work that only reads and takes no lock. The caller may write.

    No other connection could see what the transaction has written already, so it then reads alone.
    """

    def read(item: T) -> R:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION READ ONLY")
            return work(item)

    items = list(items)
    if len(items) <= 1 or _has_written():
        yield map(work, items)
        return
    with closing(map_in_threads(read, items, 2)) as results:
        yield results


def _has_written() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_current_xact_id_if_assigned() IS NOT NULL")
        return bool(cursor.fetchone()[0])


def map_in_threads(
    work: Callable[[T], R], items: Iterable[T], threads: int, stop: Event | None = None
) -> Generator[R, None, None]:
    """`map_apart`, for a caller that knows that its own transaction has written nothing."""
    context, opened = copy_context(), list[BaseDatabaseWrapper]()

    def let_caller_close() -> None:
        own = connections[DEFAULT_DB_ALIAS]
        own.inc_thread_sharing()
        opened.append(own)

    pool = ThreadPoolExecutor(threads, initializer=let_caller_close)
    try:
        yield from pool.map(lambda item: context.copy().run(work, item), items)
    except BaseException:
        if stop:
            stop.set()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for each in opened:
            each.close()
