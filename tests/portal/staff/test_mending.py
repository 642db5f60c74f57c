"""Putting one thing right must not put another wrong."""

from datetime import date

import pytest

from billing.metering.rounds import self_readings
from billing.metering.rounds.models import Round, SelfReading
from billing.metering.rounds.progress import contracts_in
from contracts.models import District
from portal.staff.base.admins import admin_url
from tests.staff import do, refusal


@pytest.fixture
def contract(office, today):
    today("07-20")
    made = office.contract()
    office.month("05-12", 1030)
    return made


def test_an_accepted_reading_is_checked_again_when_the_one_before_changes(office, contract, clerk):
    office.month("06-10", 1230)
    first, second = contract.readings.order_by("date")
    do(clerk, "accept_reading", second.pk)
    do(clerk, "correct_reading", first.pk, date="2026-05-12", kind="regular", value=1240)
    assert office.holds() == {1: "falling_index"}
    assert office.bills("usage") == [(30,), (200,)]


def test_a_move_out_cannot_be_turned_into_an_estimate(office, contract, clerk):
    office.month("06-03", 1900, "move_out")
    last = contract.readings.latest("date")
    assert "定例検針だけ" in refusal(clerk, "estimate_reading", last.pk, date="2026-06-03")


def test_a_corrected_opening_index_cannot_reach_into_the_last_occupants_gas(
    office, contract, clerk
):
    office.month("05-30", 1040, "move_out")
    later = office.contract(start_date="2026-06-01", start_value=1040, opens="move_in")
    entered = {"plan": later.plan, "start_value": 1004, "annual_volume": 0}
    assert "1040" in refusal(clerk, "correct_contract", later.pk, **entered)


def test_a_hold_goes_with_the_misdated_reading_that_caused_it(office, contract, clerk):
    office.month("2027-06-10", 900)
    wrong = contract.readings.latest("date")
    do(clerk, "correct_reading", wrong.pk, date="2026-07-10", kind="regular", value=1060)
    assert office.holds() == {}


def test_a_file_with_dates_ahead_is_questioned(office, contract):
    office.read("2062-06-10", 1050)
    assert "Rows dated after today: 1" in office.stderr


def test_a_run_for_an_earlier_day_leaves_a_missing_reading_missing(office, contract):
    office.bill("06-20")
    office.bill("05-30")
    assert office.holds() == {1: "missing_reading"}
    office.month("06-10", 1050)
    assert office.holds() == {}


def test_a_period_with_no_supply_takes_no_share_of_an_overestimate(office, contract, clerk):
    office.month("06-10", kind="absent")
    area = {"retailer": contract.customer.retailer_id, "postcodes": "420"}
    do(clerk, "interruption", stopped_date="2026-06-10", restored_date="2026-07-15", **area)
    office.month("07-10", 1050)
    assert office.bills()[1:] == [(20, 5463), (0, 0)]


def test_a_resumed_contract_is_still_in_its_round(office, contract):
    office.month("05-28", 1040, "stop")
    office.month("06-05", 1040, "resume")
    office.daily("06-06")
    assert [each.state for each in contracts_in(Round.objects.get(date="2026-06-10"))] == [
        "missing"
    ]


def accept_own(clerk, contract, values, day):
    self_readings.send(contract, values, date(2026, 6, day))
    do(clerk, "accept_self_reading", SelfReading.objects.get().pk)


def test_an_own_reading_replaces_the_absence_of_both_meters(office, contract, clerk):
    office.read("05-13", 0, "added", meter="B")
    for meter in "M1", "B":
        office.read("06-10", kind="absent", meter=meter)
    accept_own(clerk, contract, {"M1": 1040, "B": 10}, 12)
    assert office.bills()[-1] == (20, 5463)


def test_an_own_reading_of_a_new_meter_keeps_its_own_day(office, contract, clerk):
    office.month("06-10", kind="absent")
    office.read("06-15", 1065, "removed")
    office.read("06-15", 0, "installed", meter="N1")
    accept_own(clerk, contract, {"N1": 3}, 18)
    assert office.bills("end", "usage")[1:] == [("06-10", 30), ("06-18", 8)]


def test_a_name_that_is_taken_is_a_form_error(office, contract, clerk):
    other = District.objects.create(retailer=contract.customer.retailer, name="北", base_day=3)
    entered = {"name": contract.district.name, "base_day": 3, "change_reason": "見本"}
    assert clerk.post(admin_url(other), entered).context["errors"]
