"""Runs work on several connections at the same instant. It needs the `committed` fixture."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection


def at_once(count, work):
    together = Barrier(count, timeout=20)

    def run(number):
        try:
            connection.ensure_connection()
            together.wait()
            return work(number)
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))
