"""The books stay true, whatever happens and in whatever order."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import date, timedelta
from random import Random

import pytest
from django.core.management import CommandError
from django.db import connection, transaction

from billing.books.money.payments import Payment, Refund
from billing.books.open_items import Addition
from billing.collections import decisions
from billing.metering import mending
from billing.payments import recording, refunds
from billing.receivables.cases import Case
from core.problems import Problem
from core.reasons import Why
from tests.office import make_user

PLANS = "shizuoka-general", "miyazaki-last-resort", "cde-pallet-a"


@pytest.mark.parametrize("seed", range(9))
def test_random_bills_payments_reversals_and_repeats(office, seed):
    random, contract = Random(seed), office.contract(plan=PLANS[seed % 3])
    day, index, sent, why = date(2026, 5, 12), 1000, [], Why("見本")

    def bill():
        nonlocal index
        index += random.randrange(5, 60)
        office.month(day, index)

    def pay():
        amount = random.choice([max(office.balance(), 1), random.randrange(1, 9000)])
        sent.append((day - timedelta(random.choice([0, 0, 45])), amount, f"P{len(sent)}"))
        repeat(sent[-1])

    def repeat(row=None):
        paid, amount, reference = row or random.choice(sent)
        office.pay(paid, amount, reference=reference)

    def reverse():
        made = Payment.objects.filter(source="transfer")
        recording.reverse(random.choice(list(made.order_by("pk"))), day)

    def refund():
        refunds.order_refund(contract, -office.balance(), Refund.Way.CASH, {}, day, why)

    def correct():
        old = random.choice(list(contract.readings.filter(void=False).order_by("pk")))
        mending.replace_reading(old, old.date, [{"kind": "regular", "value": old.value - 1}], why)
        office.bill(day)

    bill()
    pay()
    for _ in range(20):
        day += timedelta(random.randrange(16, 30))
        with suppress(Problem):
            random.choice([bill, bill, pay, pay, repeat, reverse, refund, correct])()
        assert office.books_are_true()

    billed = sum(total for (total,) in office.bills("total"))
    reversed_ones = {p.reference for p in Payment.objects.exclude(reversed_date=None)}
    paid = sum(amount for _day, amount, reference in sent if reference not in reversed_ones)
    # What is billed back is among the bills.
    refunded = sum(each.amount - each.reclaimed for each in Refund.objects.all())
    reduced = sum(each.reduced for each in Addition.objects.all())
    assert office.balance() == billed - reduced - paid + refunded


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        ("UPDATE billing_openitem SET amount = 1", "open bills differ"),
        ("UPDATE billing_payment SET amount = 1", "ledger's balance differs"),
        ("DROP INDEX one_live_debit", "lacks its guard one_live_debit"),
    ],
)
def test_verify_finds_damage(office, owing, damage, finding):
    office.pay("05-20", 1000)
    connection.cursor().execute(damage)
    with pytest.raises(CommandError):
        office.command("verify")
    assert finding in office.stdout


@pytest.mark.parametrize(("locked", "outcome"), [(True, "refused"), (False, "approved")])
def test_a_payment_racing_the_approval_wins(committed, office, owing, monkeypatch, locked, outcome):
    """The control takes the lock away, and a customer who has paid is then ordered stopped."""
    for day in "06-12", "07-02", "07-12":
        office.daily(day)
    on, case, user = date(2026, 7, 18), Case.objects.get(), make_user("staff@example.com")
    if not locked:
        monkeypatch.setattr(decisions, "lock_contracts", lambda ids: None)

    def approve():
        try:
            decisions.approve(case, on, user.pk)
        except Problem:
            return "refused"
        finally:
            connection.close()
        return "approved"

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        recording.record([recording.payment_for(owing, Payment.Source.STORE, on, 7639)], on)
        approval = pool.submit(approve)
        with connection.cursor() as cursor:
            while not cursor.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount:
                assert not wait([approval], 0.02).done
    assert approval.result() == outcome
    assert Case.objects.get().stage == ("closed" if locked else "ordered")
