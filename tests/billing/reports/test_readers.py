"""Verify, the audit and a bank file read on more connections, and must not depend on them."""

from concurrent.futures import ThreadPoolExecutor
from threading import current_thread, main_thread

import pytest
from django.db import OperationalError, connections, transaction
from django.db.backends.postgresql.base import DatabaseWrapper

from benchmarks.harness import wait_for
from billing.books.open_items import OpenItem
from billing.payments.bank import requests
from billing.reports import verifying
from contracts import locks
from contracts.models import Holder
from core.db import execute, fetch
from tests.billing.payments.test_debits import second, write  # noqa: F401
from tests.office import point

WRONG_BILLS = "The open bills differ from the bills and payments"
WRONG_HOLDERS = "A contract's holders do not follow one another to its customer"


@pytest.fixture
def two_blocks(committed, office, bank, owing, second, monkeypatch):  # noqa: F811
    for module in verifying, requests, locks:
        monkeypatch.setattr(module, "BLOCK_SIZE", 1)


def test_findings_come_in_order_and_in_the_callers_language(two_blocks, owing, english):
    OpenItem.objects.all().delete()
    Holder.objects.filter(contract=owing).update(since_date="2026-04-11")

    assert list(verifying.verify()) == [
        (point(1), WRONG_HOLDERS),
        (point(1), WRONG_BILLS),
        (point(2), WRONG_BILLS),
    ]


def test_one_connection_is_enough(two_blocks, office, bank, monkeypatch):
    connect = DatabaseWrapper.connect

    def only_one(wrapper):
        if current_thread() is not main_thread():
            raise OperationalError("too many connections")
        connect(wrapper)

    monkeypatch.setattr(DatabaseWrapper, "connect", only_one)

    assert b"8000002000000013102" in write(office, bank)
    assert office.command("verify") == office.command("audit", "--on", "2026-05-20") == []
    office.daily("05-20")
    assert all(each.contract.duties.exists() for each in OpenItem.objects.all())


def test_maintenance_that_waits_for_a_table_is_not_waited_for_in_turn(two_blocks, monkeypatch):
    """PostgreSQL cannot see this circle, since one of the waits is in Python."""
    waiting = "SELECT FROM pg_locks WHERE relation = 'contracts_contract'::regclass AND NOT granted"
    in_turns, started = verifying._in_turns, []

    def rewrite_table():
        try:
            with transaction.atomic():
                execute("SET LOCAL lock_timeout = '20s'; LOCK TABLE contracts_contract")
        finally:
            connections.close_all()

    def once_it_waits(*checks):
        started.append(thread.submit(rewrite_table))
        wait_for(lambda: fetch(waiting), 20, 0.02)
        return in_turns(*checks)

    monkeypatch.setattr(verifying, "_in_turns", once_it_waits)
    with ThreadPoolExecutor(1) as thread:
        assert list(verifying.verify()) == []

    assert started[0].exception() is None
