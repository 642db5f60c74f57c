"""Lets PostgreSQL store one part of an import while Python prepares the next.

A thread does the writing, on the caller's own connection and so in its transaction. Every other
statement first waits for those writes, so the database sees all in the order that it was asked.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from queue import SimpleQueue
from threading import Thread
from typing import Any

from django.db import connection

# It is given a cursor.
Write = Callable[[Any], None]


class _Writer:
    """Not an executor, whose locks Ctrl-C can leave held, and the import with them."""

    def __init__(self) -> None:
        self._writes, self._outcomes = SimpleQueue[Write | None](), SimpleQueue[Exception | None]()
        self._thread = Thread(target=self._work, args=[connection.connection], daemon=True)
        self._under_way, self._is_closed = 0, False

    def start(self, write: Write) -> None:
        if self._thread.ident is None:
            self._thread.start()
        self._writes.put(write)
        self._under_way += 1

    def wait(self) -> None:
        """Raises the first write's error, if any failed."""
        count, self._under_way = self._under_way, 0
        for error in filter(None, [self._outcomes.get() for _write in range(count)]):
            with connection.wrap_database_errors:
                raise error

    def close(self) -> None:
        """It finishes the write in hand, and begins no other."""
        self._is_closed = True
        self._writes.put(None)
        if self._thread.is_alive():
            self._thread.join()

    def _work(self, psycopg_connection: Any) -> None:
        while (write := self._writes.get()) and not self._is_closed:
            try:
                with psycopg_connection.cursor() as cursor:
                    write(cursor)
            except Exception as error:
                self._outcomes.put(error)
            else:
                self._outcomes.put(None)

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
    token = _writer.set(writer := _Writer())
    try:
        with connection.execute_wrapper(writer.before_statement):
            yield
        writer.wait()
    finally:
        writer.close()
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
