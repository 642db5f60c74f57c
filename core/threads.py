"""Lets PostgreSQL work on one item while Python works on another."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from threading import Event
from typing import TypeVar

from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils import translation

T = TypeVar("T")
R = TypeVar("R")


class NotApart(Exception):
    """Another connection cannot do this item now, and has changed nothing."""


def map_apart(
    work: Callable[[T], R], items: Iterable[T], threads: int = 2, stop: Event | None = None
) -> Iterator[R]:
    """Like `map`, for work that commits as it goes. Each thread has a connection of its own.

    The work sees the caller's language and context variables. After an error or Ctrl-C, no other
    item is begun, and `stop` is set for long work to see.
    """
    items = list(items)
    # Another connection could not see an open transaction's rows.
    if min(threads, len(items)) <= 1 or connection.in_atomic_block:
        return map(work, items)
    return map_in_threads(work, items, threads, instead=work, stop=stop)


def map_in_threads(
    work: Callable[[T], R],
    items: list[T],
    threads: int,
    *,
    instead: Callable[[T], R],
    stop: Event | None = None,
) -> Generator[R, None, None]:
    """The caller does an item `instead`, if the server has no connection to spare for it."""
    context, language = copy_context(), translation.get_language()
    opened = list[BaseDatabaseWrapper]()

    def let_caller_close() -> None:
        own = connections[DEFAULT_DB_ALIAS]
        own.inc_thread_sharing()
        opened.append(own)

    def do(item: T) -> R:
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise NotApart from error
        with translation.override(language):
            return work(item)

    pool = ThreadPoolExecutor(threads, initializer=let_caller_close)
    try:
        begun = deque((item, pool.submit(context.copy().run, do, item)) for item in items)
        while begun:
            item, result = begun.popleft()
            yield instead(item) if isinstance(result.exception(), NotApart) else result.result()
    except BaseException:
        if stop:
            stop.set()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        for each in opened:
            each.close()
