"""Work on one contract goes on beside an import or a correction of others."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from threading import Event

import pytest
from django.db import OperationalError, connection, transaction
from django.db.models.functions import Now

from benchmarks.harness import wait_for
from billing.metering.corrections import correct_first_day
from billing.notices import giving
from billing.notices.models import Notice
from billing.prices.entering import enter_fuel_prices
from contracts import locks
from contracts.importing import ContractImporter
from core.db import execute, fetch
from core.models import Message
from core.problems import Problem
from core.reasons import Why
from core.tables.importing import import_records
from tests.office import Office, contract_row, point
from tests.staff import do

pytestmark = pytest.mark.usefixtures("committed")


@pytest.fixture
def three(office):
    """Neighbours with consecutive ids, each billed 7,639 yen."""
    contracts = [office.contract(n) for n in (1, 2, 3)]
    for n in 1, 2, 3:
        office.month("05-12", 1030, n=n)
    return contracts


def elsewhere(pool, work):
    def run():
        try:
            return work()
        finally:
            connection.close()

    return pool.submit(run)


@contextmanager
def under_way(work):
    """`work` stops where it calls its argument. Meanwhile, any wait of ours is an error."""
    reached, go_on = Event(), Event()
    with ThreadPoolExecutor(3) as pool:
        running = elsewhere(pool, lambda: work(lambda: (reached.set(), go_on.wait(60))))
        running.add_done_callback(lambda _done: reached.set())
        reached.wait(60)
        execute("SET lock_timeout = '200ms'")
        try:
            yield pool
        finally:
            execute("RESET lock_timeout")
            go_on.set()
    running.result()


def in_a_transaction(work):
    return transaction.atomic(lambda pause: (work(), pause()))


def importing(office, what, rows):
    return in_a_transaction(lambda: Office(office.folder).command(f"import_{what}", rows))


def until_somebody_waits():
    wait_for(lambda: fetch("SELECT FROM pg_locks WHERE NOT granted"), seconds=20, pause=0.01)


def pay(client, contract):
    do(client, "take_cash", contract.pk, amount=7639)


FILES = {
    "readings": [{"supply_point": point(1), "date": "2026-06-10", "value": 1060}],
    "contracts": [contract_row(1), contract_row(9)],
    "payments": [{"supply_point": point(1), "date": "2026-05-20", "amount": 1, "reference": "A"}],
    "corrections": [{"supply_point": point(1), "date": "2026-05-12", "value": 1031}],
}


@pytest.mark.parametrize("what", FILES)
def test_a_payment_and_a_correction_go_on_beside_an_import(office, three, clerk, collector, what):
    file, reason = office.file(FILES[what]), ["--reason", "誤検針"] * (what == "corrections")
    load = in_a_transaction(lambda: Office(office.folder).command(f"import_{what}", file, *reason))
    with under_way(load):
        pay(collector, three[1])
        reading = three[2].readings.get()
        do(clerk, "correct_reading", reading.pk, date="2026-05-12", kind="regular", value=1010)
        with pytest.raises(OperationalError, match="lock timeout"):
            pay(collector, three[0])
    # 858 + 232.49 × 10
    assert (office.balance(2), office.balance(3)) == (0, 3182)
    assert office.books_are_true()


def test_nobody_queues_behind_work_that_waits_for_an_import(office, three, collector):
    with under_way(importing(office, "readings", office.file(FILES["readings"]))) as pool:
        elsewhere(pool, transaction.atomic(locks.lock_all_contracts))
        until_somebody_waits()
        pay(collector, three[1])
    assert office.balance(2) == 0


def test_work_that_waits_for_one_contract_holds_none_of_its_others(office, three, collector):
    """Or an import that came to one of those later would be in a deadlock with it."""
    with under_way(in_a_transaction(lambda: locks.lock_contracts([three[2].pk]))) as pool:
        elsewhere(pool, transaction.atomic(lambda: locks.lock_contracts(c.pk for c in three)))
        until_somebody_waits()
        pay(collector, three[1])
    assert office.balance(2) == 0


def correcting_may(then=lambda: None):
    # The window for periods that end in May.
    prices = date(2025, 12, 1), {"lng": Decimal(92620)}
    return in_a_transaction(lambda: (enter_fuel_prices(*prices, Why("誤入力")), then()))


def test_bills_issued_beside_a_price_correction_wait_for_nothing_and_are_corrected(office, three):
    office.contract(4)
    office.read("05-12", 1030, n=4)
    with under_way(correcting_may()):
        # The second run must not use up the mark that the first leaves.
        office.command("run_billing", "--on", "2026-05-12", "--threads", 1)
        office.command("run_billing", "--on", "2026-05-12", "--threads", 1)
        assert office.bills(n=4) == [(30, 7639)]
    office.bill("05-13")
    assert office.bills(n=4) == office.bills(n=1) != [(30, 7639)]


def test_a_payment_and_a_new_first_day_go_on_beside_a_price_correction(office, three, collector):
    with under_way(correcting_may(lambda: locks.lock_contracts([three[0].pk]))):
        pay(collector, three[1])
        with transaction.atomic():
            correct_first_day(three[2], date(2026, 4, 12), Why("誤入力"))
    assert office.balance(2) == 0


def test_work_that_waits_for_a_contract_does_not_keep_its_holder_from_locking_all(office, three):
    def widen(pause):
        with transaction.atomic():
            locks.lock_contracts([three[0].pk])
            pause()
            locks.lock_all_contracts()

    with under_way(widen) as pool:
        waiting = elsewhere(pool, transaction.atomic(lambda: locks.lock_contracts([three[0].pk])))
        until_somebody_waits()
    assert waiting.exception() is None


def test_a_request_that_waits_for_its_customers_other_place_holds_nothing(office, three, collector):
    with under_way(in_a_transaction(lambda: locks.lock_contracts([three[2].pk]))) as pool:
        step = transaction.atomic(lambda: locks.lock_place(point(2), three[2].customer_id))
        elsewhere(pool, step)
        until_somebody_waits()
        pay(collector, three[1])
    assert office.balance(2) == 0


def test_a_run_bills_what_an_overlapping_run_for_an_earlier_day_put_back(office):
    office.contract()
    office.read("05-12", 1030)
    with under_way(in_a_transaction(lambda: Office(office.folder).bill("05-11"))) as pool:
        elsewhere(pool, lambda: Office(office.folder).bill("05-12"))
        until_somebody_waits()
    assert office.bills() == [(30, 7639)]


def test_the_later_of_two_who_add_one_new_place_is_told_to_try_again(office):
    def add():
        import_records([contract_row(9, name="別の 見本")], ContractImporter())

    with under_way(importing(office, "contracts", office.file([contract_row(9)]))) as pool:
        second = elsewhere(pool, add)
        until_somebody_waits()
    with pytest.raises(Problem, match="Someone else"):
        second.result()


def test_a_mail_that_leaves_while_its_notice_is_withdrawn_stays_on_record(office):
    contract = office.contract(email="sample@example.com")
    notice = giving.worded(contract.pk, Notice.Kind.DETAILS, lambda: ["件名", "本文"])
    giving.give_notices([notice], date(2026, 5, 20))
    mail = Message.objects.filter(pk=notice.message_id)
    with under_way(in_a_transaction(lambda: mail.update(sent_at=Now()))) as pool:
        elsewhere(pool, lambda: giving.withdraw(Notice.objects.all()))
        until_somebody_waits()
    assert (Notice.objects.get().withdrawn, mail.exists()) == (True, True)
