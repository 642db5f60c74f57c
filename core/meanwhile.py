"""Lets PostgreSQL store one part of an import while Python prepares the next.

A thread does the writing, on the caller's own connection and so in its transaction. Every other
statement first waits for those writes, so the database sees all in the order that it was asked.
"""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import connection

# It is given a cursor.
Write = Callable[[Any], None]


class _Writer:
    def __init__(self, thread: ThreadPoolExecutor) -> None:
        self._thread, self._writes = thread, list[Future[None]]()

    def start(self, write: Write) -> None:
        self._writes.append(self._thread.submit(_write_on, connection.connection, write))

    def wait(self) -> None:
        """Raises the first write's error, if any failed."""
        writes, self._writes = self._writes, []
        for error in filter(None, [each.exception() for each in writes]):
            with connection.wrap_database_errors:
                raise error

    def before_statement(self, execute: Callable[..., Any], *statement: Any) -> Any:
        self.wait()
        return execute(*statement)


_writer: ContextVar[_Writer | None] = ContextVar("writer", default=None)


@contextmanager
def writing_meanwhile() -> Iterator[None]:
    """Inside a transaction. However it is left, no write is still under way."""
    assert connection.in_atomic_block, "a write that failed must take the others with it"
    if _writer.get():
        yield
        return
    thread = ThreadPoolExecutor(1)
    token = _writer.set(writer := _Writer(thread))
    try:
        with connection.execute_wrapper(writer.before_statement):
            yield
        writer.wait()
    finally:
        thread.shutdown(cancel_futures=True)
        _writer.reset(token)


@contextmanager
def quick_turns() -> Iterator[None]:
    """For a process that does nothing else. At each step of a write, the writer waits for its turn.

    Python's usual 5 ms would leave the database idle.
    """
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def run_write(write: Write, *, meanwhile: bool) -> None:
    writer = _writer.get()
    if writer and meanwhile:
        writer.start(write)
        return
    if writer:
        writer.wait()
    with connection.cursor() as cursor, connection.wrap_database_errors:
        write(cursor)


def _write_on(psycopg_connection: Any, write: Write) -> None:
    with psycopg_connection.cursor() as cursor:
        write(cursor)
