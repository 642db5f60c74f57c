"""Money may go to any contract of its pool, so whoever brings it waits for them all at once.

Holding one while waiting for another would be a deadlock with an import that comes to it later.
"""

from datetime import date

import pytest
from django.db import transaction

from billing.collections import deposits
from billing.payments import recording
from contracts import locks
from core.reasons import Why
from tests.cards import save_card
from tests.contracts.test_locks import elsewhere, in_a_transaction, under_way, until_somebody_waits
from tests.stories.conftest import MIYAZAKI, ONE_CUSTOMER

pytestmark = pytest.mark.usefixtures("committed")
TODAY = date(2026, 6, 10)


@pytest.fixture
def pooled(story):
    contracts = [story.billed(n, plan=MIYAZAKI, **ONE_CUSTOMER) for n in (1, 2)]
    story.today("06-10")
    return contracts


def after_waiting_for(other, own, work):
    with under_way(in_a_transaction(lambda: locks.lock_contracts([other.pk]))) as pool:
        waiting = elsewhere(pool, work)
        until_somebody_waits()
        with transaction.atomic():
            locks.lock_contracts([own.pk])
    return waiting.result()


def test_a_card_payment(pooled, office, api):
    own, other = pooled
    customer = office.customer(own)
    customer.get(f"/payments/?contract={own.pk}")
    save_card(api, customer)
    assert after_waiting_for(other, own, lambda: customer.post("/payments/now/")).status_code == 302
    assert own.payments.get().source == "card"


def test_a_write_off(pooled, office):
    own, other = pooled
    after_waiting_for(other, own, lambda: recording.write_off(own, 10270, TODAY))
    assert (office.balance(1), office.balance(2)) == (0, 10270)


def test_a_deposit_that_is_given_back(pooled, office):
    own, other = pooled
    # After the due date, since only someone who is late can be asked.
    day = date(2026, 7, 10)
    deposit = deposits.ask(own, 1000, 30, "", day, Why("お支払いの遅れ"))
    deposits.receive(deposit, 1000, day)
    after_waiting_for(other, own, lambda: deposits.give_back(deposit, day))
    assert office.balance(1) + office.balance(2) == 2 * 10270 - 1000
