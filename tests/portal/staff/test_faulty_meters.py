"""静岡ガス 一般ガス供給約款 14(9) to (11), and the obligation dates of 17(1)② and ③."""

from datetime import date

import pytest

from billing.facts.readings import MeterError
from billing.rating.steps import Kind
from portal.logins.roles import SAFETY
from portal.staff.base.admins import admin_url
from safety.duties.models import SafetySettings
from safety.inspections.models import RequestedTest
from safety.inspections.testing import ask_for_test
from safety.visits.models import Visit
from tests import staff

MONTHS = "05-12", "06-10", "07-10", "08-10", "09-10"


def supplied(office, n=1, **changes):
    """50 m³ in each of five periods."""
    contract = office.contract(n, **changes)
    for count, day in enumerate(MONTHS, 1):
        office.read(day, 1000 + 50 * count, n=n)
    office.bill("09-10")
    return contract


@pytest.fixture
def contract(office, today):
    today("10-20")
    return supplied(office)


def exchange(clerk, contract, old_value):
    staff.do(
        clerk,
        "exchange_meter",
        contract.pk,
        date="2026-09-20",
        old_value=old_value,
        meter="N1",
        value=0,
    )


def correct(clerk, contract, sign, **data):
    meter = contract.first_meter_id
    staff.do(
        clerk,
        "meter_error",
        contract.pk,
        meter=meter,
        sign=sign,
        percent=5,
        agreed="2026-10-01",
        **data,
    )


@pytest.mark.parametrize(("sign", "usage", "last_part"), [(1, 47, 19), (-1, 52, 21)])
def test_a_wrong_meter_is_corrected_back_no_more_than_three_months(
    office, contract, clerk, sign, usage, last_part
):
    exchange(clerk, contract, 1270)
    correct(clerk, contract, sign)
    office.month("10-09", 30)
    # The period that holds 20 June began before the limit, so it stays.
    assert office.bills("usage") == [(50,), (50,), (50,), (usage,), (usage,), (last_part + 30,)]
    assert office.bills("obligation_date")[2:] == [("07-10",), ("10-01",), ("10-01",), ("10-09",)]


def test_it_goes_further_back_to_a_known_date(office, contract, clerk):
    exchange(clerk, contract, 1270)
    correct(clerk, contract, 1, since="2026-06-26")
    # Half of the period to 10 July: 50 × 97.5%.
    assert office.bills("usage") == [(50,), (50,), (48,), (47,), (47,)]


def test_a_meter_must_be_exchanged_before_its_error_is_entered(contract, clerk):
    data = {"meter": contract.first_meter_id, "sign": 1, "percent": 5, "agreed": "2026-10-01"}
    assert "先にこのメーターの取替" in staff.refusal(clerk, "meter_error", contract.pk, **data)


def test_a_broken_meter_is_held_until_usage_is_agreed_from_three_months(office, contract, clerk):
    exchange(clerk, contract, "")
    office.month("10-09", 30)
    assert office.holds() == {1: "usage_unknown"}
    staff.do(
        clerk,
        "agree_usage",
        contract.pk,
        end="2026-10-09",
        yardstick="three_months",
        agreed="2026-10-19",
    )
    office.month("11-10", 70)
    # 150 m³ in 92 days, for 29 days.
    assert office.bills("usage", "obligation_date")[5:] == [(47, "10-19"), (40, "11-10")]


def test_usage_can_be_agreed_from_last_year_or_as_a_figure(office, contract, clerk, time_machine):
    data = {"yardstick": "last_year", "agreed": "2026-10-19"}
    assert "使用実績がありません" in staff.refusal(
        clerk, "agree_usage", contract.pk, end="2026-10-09", **data
    )
    staff.do(clerk, "agree_usage", contract.pk, end="2026-09-10", usage=40, **data)
    assert office.bills()[4] == (40, 9709)
    office.month("2027-06-10", 1600)
    time_machine.move_to("2027-07-10T12:00+09:00")
    staff.do(clerk, "agree_usage", contract.pk, end="2027-07-10", **data)
    office.bill("2027-07-10")
    assert office.bills("usage")[-1] == (50,)


def test_cde_counts_from_the_month_after_the_agreement_unless_that_came_late(office, clerk, today):
    today("10-20")
    for n, agreed in (1, "2026-09-25"), (2, "2026-10-15"):
        contract = supplied(office, n, plan="cde-pallet-a")
        staff.do(
            clerk,
            "agree_usage",
            contract.pk,
            end="2026-09-10",
            yardstick="last_year",
            usage=40,
            agreed=agreed,
        )
    assert [office.bills("obligation_date", n=n)[-1] for n in (1, 2)] == [("10-05",), ("10-15",)]


def test_a_whole_area_is_settled_at_once_from_the_day_of_notice(office, contract, clerk):
    supplied(office, 2)
    supplied(office, 3, postcode="4100001")
    office.month("10-09", 1260, n=2)
    area = {"retailer": contract.customer.retailer_id, "postcodes": "420-0001"}
    staff.do(clerk, "settle_area", end="2026-10-09", yardstick="three_months", **area)
    last = [office.bills("end", "usage", "obligation_date", n=n)[-1] for n in (1, 2, 3)]
    assert last == [("10-09", 47, "10-20"), ("10-09", 10, "10-09"), ("09-10", 50, "09-10")]


def agree(clerk, contract):
    entered = {"end": "2026-10-09", "agreed": "2026-10-10", "yardstick": "three_months"}
    staff.do(clerk, "agree_usage", contract.pk, usage=45, **entered)


def test_agreed_usage_is_not_set_against_the_next_meters_gas(office, contract, clerk, today):
    agree(clerk, contract)
    entered = {"date": "2026-10-10", "old_value": 1250, "meter": "N1", "value": 0}
    staff.do(clerk, "exchange_meter", contract.pk, **entered)
    office.month("11-10", 60)
    office.bill("11-11")
    assert office.bills("usage")[-2:] == [(45,), (60,)]


def test_an_agreement_can_be_withdrawn(office, contract, clerk):
    agree(clerk, contract)
    staff.do(clerk, "withdraw_agreement", contract.pk, end="2026-10-09")
    assert office.bills("usage")[-1] == (50,)


def test_an_agreed_bill_that_later_rises_is_due_from_the_correction(office, contract, clerk, today):
    agree(clerk, contract)
    today("12-01")
    staff.do(clerk, "fuel_prices", first_month="2026-05", fuel_lng=92620)
    assert office.bills("obligation_date")[-1] == ("12-01",)


def test_a_real_index_replaces_what_was_settled_for_an_area(office, contract, clerk):
    area = {"retailer": contract.customer.retailer_id, "postcodes": "420"}
    staff.do(clerk, "settle_area", end="2026-10-09", yardstick="three_months", **area)
    absence = contract.readings.get(kind="absent")
    staff.do(clerk, "correct_reading", absence.pk, date="2026-10-09", kind="regular", value=1260)
    assert office.bills("usage")[-1] == (10,)


def test_a_wrong_pressure_is_corrected_on_every_bill(office, contract, clerk):
    staff.do(clerk, "correct_pressure", contract.first_meter_id, pressure=10)
    # 50 × 111.325 ÷ 102.306.
    assert office.bills("usage") == [(54,)] * 5


def test_an_agreement_cannot_be_dated_ahead(contract, clerk):
    entered = {"end": "2026-10-09", "agreed": "2062-10-10", "yardstick": "three_months"}
    assert staff.refusal(clerk, "agree_usage", contract.pk, **entered)


def meter_tested(clerk, contract, error):
    """On 05-15 its meter came out at 1030 for a test, and was found wrong."""
    test = ask_for_test(contract, "meter", "", date(2026, 5, 15))
    new = {"date": "2026-05-15", "meter": "N1", "value": 0}
    staff.do(clerk, "exchange_meter", contract.pk, old_value=1030, **new)
    Visit.objects.update(state="done")
    RequestedTest.objects.update(meter=contract.first_meter)
    officer = staff.signed_in("officer@example.com", SAFETY)
    staff.do(officer, "give_result", test.pk, result="faulty", error=error)


def test_a_slow_meter_raises_no_bill_until_the_customer_has_agreed(office, clerk, today):
    contract = office.contract()
    office.month("05-12", 1030)
    today("05-20")
    meter_tested(clerk, contract, -10)
    staff.do(clerk, "rebill", contract.pk, first="2026-05-12", last="2026-05-12")
    assert office.bills() == [(30, 7639)]
    (tile,) = (t for t in clerk.get("/admin/").context["tiles"] if "metererror" in t.url)
    (link,) = clerk.get(admin_url(MeterError.objects.get())).context["links"]
    found = clerk.get(link.url).context["form"].initial
    today("05-25")
    staff.do(clerk, "meter_error", contract.pk, agreed="2026-05-25", **found)
    # 30 × 110 ÷ 100 = 33 m³, at 1,430 + 6,830.34.
    assert office.bills("usage", "charge", "obligation_date") == [(33, 8260, "05-25")]
    assert (tile.number, MeterError.objects.filter(agreed_date=None).count()) == (1, 0)


def test_a_fast_meter_lowers_the_bill_at_once_and_claims_no_agreement(office, clerk, today):
    contract = office.contract()
    office.month("05-12", 1030)
    today("05-20")
    meter_tested(clerk, contract, 10)
    assert office.bills("usage", "charge", "obligation_date") == [(27, 7018, "05-20")]
    assert Kind.OBLIGATION_ON_AGREEMENT not in {step.kind for step in office.last_bill().steps}


def test_one_occupant_cannot_agree_to_raise_an_earlier_ones_bills(office, clerk, today):
    office.contract(start_date="2026-03-11", start_value=970)
    office.month("04-10", 1000, "move_out")
    contract = office.contract(name="見本 次", opens="move_in")
    office.month("05-12", 1030)
    today("05-20")
    meter_tested(clerk, contract, -10)
    error = {"meter": contract.first_meter_id, "sign": -1, "percent": 10}
    staff.do(clerk, "meter_error", contract.pk, agreed="2026-05-20", **error)
    assert office.bills("usage") == [(30,), (33,)]


def test_a_test_of_other_equipment_costs_its_fee_whatever_it_finds(office, today):
    contract = office.contract()
    today("04-20")
    SafetySettings.objects.create(retailer=contract.customer.retailer, other_test_fee=5500)
    test = ask_for_test(contract, "appliance", "", date(2026, 4, 20))
    Visit.objects.update(state="done")
    staff.do(
        staff.signed_in("officer@example.com", SAFETY), "give_result", test.pk, result="faulty"
    )
    assert [bill.total for bill in contract.bills.all()] == [5500]
    assert "5,500円" in str(contract.notices.get().words)
