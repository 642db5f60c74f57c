"""No guard switches off for want of data. Each first period here has 30 days, to 05-12."""

import pytest

from billing.runs.holds import Hold, StrayGas
from portal.logins.roles import READER, SAFETY
from portal.staff.base.admins import admin_url
from tests import staff
from tests.office import point

HIGH = {1: "high_usage"}
NEW = {"start_date": "2026-04-13", "start_value": 0}


def open_hold():
    return Hold.objects.get(closed_date=None)


def strays():
    return list(StrayGas.objects.filter(checked_date=None).values_list("during", "volume"))


@pytest.mark.parametrize(
    ("known", "most"),
    [
        ({"previous_usage": 23}, 122),
        ({"previous_usage": 0}, 99),
        ({"previous_usage": 23, "annual_volume": 36_500}, 122),
        ({"annual_volume": 36_500}, 14_999),
        ({}, 1000),
        ({"plan": "tobu-akita"}, 1000),
        ({"plan": "miyazaki-last-resort"}, 1000),
        ({"plan": "cde-pallet-b"}, 1000),
    ],
)
def test_a_first_reading_is_judged_by_the_best_that_is_known(office, known, most):
    for n, index in (1, most + 1), (2, most):
        office.contract(n, **NEW, **known)
        office.read("05-12", index, n=n)
    office.bill("05-12")
    assert (office.holds(), office.bills("usage", n=2)) == (HIGH, [(most,)])


def test_the_ceiling_is_a_setting(office, settings):
    settings.HIGH_USAGE_CEILING = 50
    office.contract(**NEW)
    office.month("05-12", 51)
    assert office.holds() == HIGH


def test_a_newcomer_is_judged_by_the_premises_past(office):
    office.contract(start_date="2026-03-14")
    office.month("04-12", 1030, "move_out")
    office.contract(name="見本 次", start_date="2026-04-13", start_value=1030, opens="move_in")
    office.month("05-12", 1180)
    assert "30 m³" in open_hold().cause


@pytest.mark.parametrize(("index", "held"), [(7000, {}), (9977, HIGH)])
def test_a_time_of_use_contract_is_judged_by_its_agreed_volumes(office, index, held):
    volumes = {f"volume_{month}": 1500 for month in range(1, 13)}
    agreed = {"max_hourly": 25, "day_volume": 1200, "take_or_pay": 12_600}
    office.contract(plan="miyazaki-tou-b2", **NEW, **agreed, **volumes)
    office.month("05-12", index)
    assert office.holds() == held


@pytest.mark.parametrize(
    ("known", "row"), [({"previous_usage": 9977}, {}), ({}, {"estimate": 9977})]
)
def test_an_estimate_is_held_as_a_reading_is(office, clerk, known, row):
    office.contract(**NEW, **known)
    office.month("05-12", kind="absent", **row)
    assert (office.bills(), office.holds()) == ([], HIGH)
    staff.do(clerk, "estimate_reading", open_hold().reading_id, date="2026-05-12", estimate=30)
    assert office.bills() == [(30, 7639)]


def test_agreed_usage_is_held_until_it_is_accepted(office, clerk):
    contract = office.contract(**NEW, previous_usage=23)
    office.month("05-12", 30)
    agreed = {"end": "2026-05-12", "agreed": "2026-05-20", "yardstick": "three_months"}
    staff.do(clerk, "agree_usage", contract.pk, usage=200, **agreed)
    assert (office.bills(), office.holds()) == ([(30, 7639)], HIGH)
    staff.do(clerk, "accept_reading", open_hold().reading_id)
    assert office.bills() == [(200, 42477)]


def test_a_customers_own_first_reading_is_held_too(office, clerk, today):
    contract = office.contract(**NEW, opens="move_in")
    today("05-13")
    office.month("05-12", kind="absent")
    office.customer(contract).post("/reading/", {"index_0": 9977})
    staff.do(clerk, "accept_self_reading", contract.self_readings.get().pk)
    assert (office.bills("usage"), office.holds()) == ([(0,)], HIGH)


def test_the_reader_is_asked_about_a_first_reading_at_the_door(office, today):
    contract = office.contract(**NEW)
    office.daily("05-11")
    today("05-11")
    reader = staff.signed_in("reader@example.com", READER)
    door = f"/rounds/{contract.district.rounds.get().pk}/{contract.pk}/"
    assert "9977 m³" in reader.post(door, {"index_0": 9977}).context["question"]
    assert not contract.readings.exists()


@pytest.mark.parametrize(("start", "held"), [("01-13", {}), ("01-12", {1: "long_first_period"})])
def test_a_first_period_of_over_120_days_is_held(office, start, held):
    office.contract(start_date=f"2026-{start}")
    office.month("05-12", 1030)
    assert office.holds() == held


def test_a_first_day_in_the_wrong_year_is_corrected_from_its_hold(office, clerk, today):
    today("05-12")
    contract = office.contract(start_date="2025-04-11")
    office.month("05-12", 1030)
    assert "/correct-first-day/" in clerk.get(admin_url(open_hold())).text.replace("_", "-")
    assert staff.refusal(clerk, "correct_first_day", contract.pk, start_date="2026-05-13")
    staff.do(clerk, "correct_first_day", contract.pk, start_date="2026-04-11")
    assert (office.bills(), office.holds()) == ([(30, 7639)], {})


def test_a_long_first_period_can_be_accepted_and_still_corrected_afterwards(office, clerk):
    contract = office.contract(start_date="2025-04-11")
    office.month("05-12", 1030)
    staff.do(clerk, "accept_reading", open_hold().reading_id)
    # 858 × 397 ÷ 30 + 232.49 × 30.
    assert office.bills() == [(30, 18328)]
    staff.do(clerk, "correct_first_day", contract.pk, start_date="2026-04-11")
    assert (office.bills(), office.balance()) == ([(30, 7639)], 7639)


@pytest.mark.parametrize("kind", ["regular", "move_out", "resume", "removed"])
def test_gas_that_passes_a_stopped_meter_reaches_the_safety_staff(office, kind):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.month("06-10", 1100, kind)
    office.bill("06-11")
    assert strays() == [("stop", 90)]


def test_the_safety_staff_find_stray_gas_on_their_desk_and_close_it(office):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.month("06-10", 1100)
    officer = staff.signed_in("officer@example.com", SAFETY)
    (tile,) = (t for t in officer.get("/admin/").context["tiles"] if "straygas" in t.url)
    assert (tile.number, point() in officer.get(tile.url).text) == (1, True)
    found = {"checked_date": "2026-06-11", "change_reason": "漏れなし"}
    officer.post(admin_url(StrayGas.objects.get()), found)
    assert (strays(), office.holds()) == ([], {1: "gas_while_stopped"})


@pytest.mark.parametrize(("index", "found"), [(1031, []), (1070, [("vacancy", 40)])])
def test_gas_that_passes_between_two_occupants_reaches_the_safety_staff(office, index, found):
    office.contract()
    office.month("05-12", 1030, "move_out")
    office.contract(name="見本 次", start_date="2026-06-01", start_value=index, opens="move_in")
    assert strays() == found


def test_an_index_is_read_without_its_decimals(office):
    office.contract(start_value="1000.9")
    office.month("05-12", "1030.1")
    assert office.bills() == [(30, 7639)]
