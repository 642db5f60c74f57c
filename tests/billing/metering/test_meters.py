"""Exchanges, rollover, several meters and pressure."""

import pytest
from django.core.management import CommandError

from tests.office import point


def exchange(office, day, old, new, meter="N1"):
    common = {"supply_point": point(), "date": f"2026-{day}"}
    rows = [{"kind": "installed", "value": new, "meter": meter}, {"kind": "removed", "value": old}]
    office.load("readings", [common | row for row in rows])


def test_an_exchange_adds_the_two_meters_usage(office):
    office.contract()
    exchange(office, "04-25", 1012, 3)
    office.month("05-12", 21)
    office.month("06-10", 41, meter="N1")
    assert office.bills() == [(30, 7639), (20, 5463)]


def test_an_exchange_reported_late_clears_the_falling_index(office):
    office.contract()
    office.month("05-12", 21)
    assert office.holds() == {1: "falling_index"}
    exchange(office, "04-25", 1012, 3)
    office.bill("05-13")
    assert (office.bills(), office.holds()) == ([(30, 7639)], {})


@pytest.mark.parametrize(("value", "meter"), [(1030, None), (1030, "M1"), (3, None), (3, "N1")])
def test_an_exchange_on_the_reading_day_counts_once_whichever_meter_was_read(office, value, meter):
    office.contract()
    exchange(office, "05-12", 1030, 3)
    office.month("05-12", value, meter=meter)
    office.month("06-10", 23)
    assert office.bills("usage") == [(30,), (20,)]


def test_an_exchange_after_that_days_bill_goes_to_the_next(office):
    office.contract()
    office.month("05-12", 1030)
    exchange(office, "05-12", 1031, 0)
    office.month("06-10", 19)
    assert office.bills("usage") == [(30,), (20,)]


def test_an_exchange_during_an_absence_is_settled_afterwards(office):
    office.contract(previous_usage=30)
    office.month("05-12", kind="absent")
    exchange(office, "04-25", 1012, 0)
    office.month("06-10", 38)
    assert office.bills("usage") == [(30,), (20,)]


@pytest.mark.parametrize("half", [{"kind": "removed"}, {"kind": "installed", "meter": "N1"}])
def test_half_an_exchange_is_held(office, half):
    office.contract()
    office.read("04-25", 1012, **half)
    office.month("05-12", 1030)
    assert (office.bills(), office.holds()) == ([], {1: "readings_conflict"})


@pytest.mark.parametrize(("digits", "start"), [(4, 9990), (None, 9990), (5, 99990), (None, 99990)])
def test_a_dial_that_rolls_over_is_read_on(office, digits, start):
    office.contract(start_value=start, meter_digits=digits)
    office.month("05-12", 20)
    assert office.bills() == [(30, 7639)]


def test_a_fall_from_the_middle_of_a_five_digit_dial_is_no_rollover(office):
    office.contract(start_value=9990, meter_digits=5)
    office.month("05-12", 20)
    assert office.holds() == {1: "falling_index"}


def test_two_meters_are_billed_as_one_once_both_are_read(office):
    office.contract()
    office.read("04-10", 500, "added", meter="M2")
    office.month("05-12", 1018, meter="M1")
    assert office.bills() == []
    office.month("05-12", 512, meter="M2")
    assert office.bills() == [(30, 7639)]
    office.month("06-10", 1030)
    assert office.holds() == {1: "readings_conflict"}


@pytest.mark.parametrize(("plan", "usage"), [("shizuoka-general", 1131), ("tobu-akita", 1137)])
def test_pressure_is_corrected_with_each_retailers_constant(office, plan, usage):
    # 1,000 × 116.325 ÷ 102.796, or ÷ 102.306.
    office.contract(plan=plan, previous_usage=1000, pressure=15)
    office.month("05-12", 2000)
    assert office.bills("usage") == [(usage,)]


def test_one_tenant_leaves_and_the_next_arrives_on_the_same_day(office):
    office.contract()
    office.read("04-30", 1010, "move_out")
    with pytest.raises(CommandError):
        office.contract(start_date="2026-04-30", opens="move_in", start_value=1009)
    assert "ends at index 1010" in office.stderr
    office.contract(start_date="2026-04-30", opens="move_in", start_value=1010, name="次の見本")
    office.month("05-12", 1014)
    # 20 days of table B with April's subsidy: 601.33 + 2,220.90. 13 of A: 371.80 + 929.96.
    expected = [("04-11", "04-30", 10, 2822), ("04-30", "05-12", 4, 1301)]
    assert office.bills("start", "end", "usage", "charge") == expected
    office.bill("06-10")
    assert office.holds() == {}
