from datetime import date, datetime
from decimal import Decimal

import pytest

from billing.rating.deposits import interest_on, return_date
from contracts.editions import stored_catalogue
from contracts.terms.rules import Deposit as Rule
from core.models import Pause
from tests.staff import do, refusal


@pytest.fixture
def deposit(owing, collector, today):
    """Asked for on the first day of supply, and paid on 20 May."""
    today("04-11")
    do(collector, "ask_for_deposit", owing.pk, amount=20_000)
    today("05-20")
    made = owing.deposits.get()
    do(collector, "receive_deposit", made.pk, amount=20_000, date="2026-05-20")
    return made


def test_no_more_than_three_months_can_be_asked(owing, collector, today):
    today("05-20")
    assert "22917" in refusal(collector, "ask_for_deposit", owing.pk, amount=22_918)
    assert "16389" in refusal(collector, "ask_for_deposit", owing.pk, amount=16_390, usage=20)


def test_interest_is_compounded_yearly():
    rule = Rule(max_months_of_charges=3, demand_days=5, annual_percent=Decimal(10), clause="1")
    assert interest_on([(date(2026, 5, 20), 1000)], date(2028, 5, 20), rule) == 210


def test_it_is_applied_five_days_after_the_demand_and_topped_up(office, owing, deposit, collector):
    office.daily("06-12", "06-17")
    assert office.balance() == 7639
    office.daily("06-18")
    assert (office.balance(), deposit.held) == (0, 12_361)
    assert [kind for kind, *_ in office.notices()][-2:] == ["deposit_applied", "deposit_request"]
    assert refusal(collector, "receive_deposit", deposit.pk, amount=7640, date="2026-05-20")
    do(collector, "receive_deposit", deposit.pk, amount=7639, date="2026-05-20")
    assert deposit.held == 20_000
    assert office.books_are_true()


def test_the_days_lost_in_a_restore_put_off_its_use(office, owing, deposit):
    office.daily("06-12")
    made, lifted = (datetime.fromisoformat(f"2026-06-{day}T12:00+09:00") for day in (13, 15))
    Pause.objects.create(backed_up_at=made, began_at=lifted, lifted_at=lifted)
    office.daily("06-18", "06-20")
    assert office.balance() == 7639
    office.daily("06-21")
    assert office.balance() == 0


def test_it_comes_back_after_two_years_with_interest(office, deposit):
    office.pay("05-20", 7639)
    office.daily("2028-05-19")
    assert office.balance() == 0
    office.daily("2028-05-20")
    # 20,000 × 1.00024² = 20,009.6.
    assert office.balance() == -20_009
    assert office.books_are_true()


def test_at_the_end_it_settles_the_last_bills(office, deposit):
    office.month("06-11", 1050, "move_out")
    office.daily("06-11")
    assert office.balance() == 7639 + 5463 - 20_000


def test_a_guarantor_stands_in_only_where_the_terms_allow(office, owing, collector, today):
    today("05-20")
    entered = {"amount": 10_000, "usage": 30, "guarantor": "見本 保証"}
    assert "連帯保証人" in refusal(collector, "ask_for_deposit", owing.pk, **entered)
    supplied = office.contract(3, plan="cde-pallet-a")
    assert "供給開始前" in refusal(collector, "ask_for_deposit", supplied.pk, **entered)
    contract = office.contract(2, plan="cde-pallet-a", start_date="2026-06-01")
    do(collector, "ask_for_deposit", contract.pk, **entered)
    assert contract.deposits.get().lacking == 0


def test_it_is_not_taken_for_a_bill_that_was_never_demanded(office, deposit):
    office.month("06-10", 1050)
    office.daily("07-06")
    office.daily("07-12")
    assert deposit.held == 20_000 - 7639


@pytest.mark.parametrize(
    ("plan", "last_day", "interest"),
    [
        ("shizuoka-general", date(2028, 5, 1), 24),
        ("tobu-akita", date(2028, 5, 1), 20),
        ("miyazaki-last-resort", date(2029, 3, 2), 0),
        ("cde-pallet-a", date(2028, 5, 1), 0),
    ],
)
def test_each_retailers_deposit_has_its_own_term_and_interest(office, plan, last_day, interest):
    """100,000 yen for a year, on a contract that ends on 2029-01-01."""
    rule, received = stored_catalogue().newest(plan).deposit, date(2026, 5, 1)
    assert return_date(received, date(2029, 1, 1), rule) == last_day
    assert interest_on([(received, 100_000)], date(2027, 5, 1), rule) == interest
