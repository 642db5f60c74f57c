"""静岡ガス 一般ガス供給約款 14(4) to (8), and their twins in the other terms."""

import pytest

from billing.books.bills import Bill
from tests.staff import do


def test_an_absence_repeats_the_last_usage_and_the_next_reading_makes_it_up(office):
    office.contract()
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("07-10", 1080)
    assert office.bills() == [(30, 7639), (30, 7639), (20, 5463)]
    assert Bill.objects.count() == 3


def test_an_estimate_that_was_too_high_is_halved_and_settled(office, mailoutbox):
    office.contract(email="sample@example.com")
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("07-10", 1051)
    # 21 m³ in all: the later period takes the half rounded up.
    assert office.bills("usage", "charge", "due_date")[1:] == [
        (10, 3182, "07-10"),
        (11, 3410, "08-10"),
    ]
    assert office.balance() == 7639 + 3182 + 3410
    office.command("run_daily")
    (corrected,) = [mail for mail in mailoutbox if "訂正" in mail.subject]
    assert "差額：−4,457円" in corrected.body


def test_the_result_is_the_same_when_nothing_was_billed_in_between(office):
    office.contract()
    office.read("05-12", 1030)
    office.read("06-10", kind="absent")
    office.month("07-10", 1051)
    assert office.bills("usage") == [(30,), (10,), (11,)]
    assert Bill.objects.count() == 3


@pytest.mark.parametrize(
    ("index", "usages"), [(1100, [30, 30, 10]), (1090, [30, 30, 0]), (1053, [7, 8, 8])]
)
def test_two_absences_in_a_row_are_settled_together(office, index, usages):
    office.contract()
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("07-10", kind="absent")
    office.month("08-10", index)
    assert [usage for (usage,) in office.bills("usage")] == [30, *usages]


def test_a_known_absence_is_zero_and_stays_zero(office):
    office.contract()
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("07-10", kind="absent", estimate=0)
    office.month("08-10", 1050)
    assert office.bills()[1:] == [(10, 3182), (0, 858), (10, 3182)]


@pytest.mark.parametrize(
    ("plan", "opens", "previous", "usage"),
    [
        ("shizuoka-general", "move_in", 22, 0),
        ("shizuoka-general", "switch_in", 22, 22),
        ("shizuoka-general", "switch_in", None, 0),
        ("tobu-akita", "switch_in", 22, 0),
        ("miyazaki-last-resort", "switch_in", 22, 22),
        ("miyazaki-last-resort", "switch_in_agreed", 22, 0),
        ("cde-pallet-a", "switch_in", 22, 22),
        ("tobu-akita", "regular", 22, 22),
    ],
)
def test_an_absence_at_the_first_reading_follows_the_terms(office, plan, opens, previous, usage):
    office.contract(plan=plan, opens=opens, previous_usage=previous)
    office.month("05-12", kind="absent")
    office.month("06-10", 1050)
    assert office.bills("usage") == [(usage,), (50 - usage,)]


def test_an_absence_with_nothing_to_go_by_is_held(office):
    office.contract(plan="miyazaki-last-resort", opens="switch_in")
    office.month("05-12", kind="absent")
    assert (office.bills(), office.holds()) == ([], {1: "no_estimate"})


def test_a_move_out_settles_an_estimate(office):
    office.contract()
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("06-30", 1044, "move_out")
    # 7 m³ in 20 days is 10.5 a month, table B: 601.33 + 1,596.63.
    assert office.bills()[1:] == [(7, 2485), (7, 2197)]


def test_after_a_disaster_the_obligation_arises_on_the_day_of_notice(office):
    office.contract(previous_usage=30)
    office.read("05-12", kind="absent", disaster=1)
    office.bill("05-20")
    assert office.bills("obligation_date", "due_date") == [("05-20", "06-19")]


def test_billing_goes_on_after_the_month_before_an_estimate_is_issued_again(office, clerk):
    contract = office.contract()
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    do(clerk, "rebill", contract.pk, first="2026-05-01", last="2026-05-31")
    office.month("07-10", 1080)
    assert (office.bills("usage"), office.holds()) == ([(30,), (30,), (20,)], {})
