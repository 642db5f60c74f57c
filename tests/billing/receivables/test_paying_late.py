"""静岡's interest is 0.0274% a day on 7,639 − 694 = 6,945 yen, from the day after 11 June."""

import pytest

from billing.facts.readings import Reading
from tests.staff import do


@pytest.mark.parametrize(("paid", "interest"), [("06-21", 0), ("06-22", 20), ("07-01", 38)])
def test_interest_goes_on_the_next_bill_and_bears_no_tax(office, owing, paid, interest):
    office.pay(paid, 7639)
    office.month("07-10", 1050, retailer_delay="1")
    assert office.bills("charge", "tax", "total")[-1] == (5463, 496, 5463 + interest)
    assert office.balance() == 5463 + interest
    assert office.books_are_true()


def test_the_bill_shows_the_working_of_its_interest(office, owing):
    office.pay("07-01", 7639)
    office.month("07-10", 1050)
    page = office.customer(owing).get(f"/bills/{office.last_bill().number}/").text
    assert all(part in page for part in ("延滞利息", "6,945", "20日", "0.0274", "38円"))


def test_only_the_part_that_came_late_bears_interest(office, owing):
    office.pay("06-11", 5000)
    office.pay("07-11", 2639)
    # 2,639 × 6,945 ÷ 7,639 = 2,399, for 30 days.
    assert owing.additions.get().amount == 19


def test_the_surcharge_is_three_percent_and_is_taxed(office):
    office.contract(plan="miyazaki-last-resort")
    office.month("05-12", 1010)
    ((first,),) = office.bills("charge")
    office.pay("06-02", first)
    office.month("06-10", 1020)
    charge, tax, total = office.bills("charge", "tax", "total")[-1]
    assert total - charge == first * 103 // 100 - first
    assert tax == total * 10 // 110


def test_paying_on_the_last_early_day_costs_nothing(office):
    contract = office.contract(plan="miyazaki-last-resort")
    office.month("05-12", 1010)
    office.pay("06-01", office.balance())
    assert not contract.additions.exists()


def test_with_no_bill_to_come_it_gets_a_bill_of_its_own(office):
    office.contract()
    office.month("05-12", 1030, "move_out")
    office.pay("07-01", 7639)
    office.daily("07-02", "07-03")
    assert office.bills("charge", "tax", "total", "due_date")[1:] == [(0, 0, 38, "08-03")]
    office.pay("10-01", 38)
    office.daily("10-02")
    assert office.balance() == 0
    assert office.books_are_true()


def test_our_own_delay_waives_it_even_after_it_was_billed(office, owing, collector):
    payment = office.pay("07-01", 7639)
    office.month("07-10", 1050, retailer_delay="1")
    do(collector, "excuse_payment", payment.pk)
    assert office.balance() == 5463
    assert office.books_are_true()


def test_a_back_dated_payment_takes_the_interest_back(office, owing):
    office.pay("07-01", 7639)
    office.month("07-10", 1050, retailer_delay="1")
    office.pay("06-01", 7639)
    assert office.balance() == 5463 - 7639
    assert office.books_are_true()


def test_a_corrected_bill_corrects_its_interest(office, owing, clerk):
    office.pay("07-01", 7639)
    office.month("07-10", 1050, retailer_delay="1")
    first = Reading.objects.earliest("date")
    do(clerk, "correct_reading", first.pk, date="2026-05-12", kind="regular", value=1020)
    # (5,463 − 496) × 0.000274 × 20 = 27. The second period now has the 30 m³.
    assert office.balance() == 5463 + 27
    assert office.books_are_true()


def test_raising_a_bill_keeps_the_lateness_of_what_was_first_asked(office, owing, clerk, today):
    office.pay("08-10", 7639)
    today("08-20")
    first = Reading.objects.get()
    do(clerk, "correct_reading", first.pk, date="2026-05-12", kind="regular", value=1031)
    # 60 days. The 207 yen that were added are due 30 days after the correction.
    assert owing.additions.get().amount == 114
    assert [(item.amount, str(item.due_date)) for item in owing.open_items.all()] == [
        (207, "2026-09-24")
    ]


def test_writing_off_the_rest_raises_nothing_on_the_part_that_came_late(office, owing, collector):
    office.pay("08-10", 5000)
    do(collector, "write_off", owing.pk, amount=2639)
    assert not owing.additions.exists()
