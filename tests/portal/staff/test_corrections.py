import pytest

from billing.books.bills import Bill
from billing.books.corrections import Correction
from billing.facts.readings import Interruption
from billing.runs import chunks
from billing.runs.models import Run
from contracts.models import Customer
from portal.staff.base import tasks
from tests import staff

ORIGINAL = [(30, 7639), (20, 5463), (10, 3182)]


@pytest.fixture
def contract(office, today):
    today("07-20")
    contract = office.contract()
    for day, index in ("05-12", 1030), ("06-10", 1050), ("07-10", 1060):
        office.month(day, index)
    return contract


def reading_on(contract, day):
    return contract.readings.get(date=f"2026-{day}", void=False).pk


def test_a_wrong_reading_is_previewed_and_then_corrects_both_its_periods(office, contract, clerk):
    task = "correct_reading", reading_on(contract, "06-10")
    data = {"date": "2026-06-10", "kind": "regular", "value": 1045}
    page = staff.preview(clerk, *task, **data).text
    assert all(words in page for words in ("5,463円", "4,323円", "−1,140円", "+1,141円"))
    assert (office.bills(), Correction.objects.count()) == (ORIGINAL, 0)
    staff.do(clerk, *task, **data)
    # The bill that fell keeps its due date. The one that rose runs from the correction.
    assert office.bills("charge", "due_date") == [(7639, "06-11"), (4323, "07-10"), (4323, "08-19")]
    assert office.balance() == 7639 + 4323 + 4323
    correction = Correction.objects.get()
    assert (correction.reason, correction.created_by) == ("見本の理由", clerk.user)
    assert correction.reversals.count() == 2


def test_a_run_of_periods_is_reissued_once_though_confirmed_twice(office, contract, clerk):
    Customer.objects.update(name="正しい名前")
    data = {"first": "2026-06-01", "last": "2026-07-31"}
    seen = staff.preview(clerk, "rebill", contract.pk, **data).context["seen"]
    statuses = [
        staff.preview(clerk, "rebill", contract.pk, seen=seen, **data).status_code for _ in range(2)
    ]
    assert (statuses, Bill.objects.count(), office.bills()) == ([302, 200], 5, ORIGINAL)
    assert office.last_bill().customer_name == "正しい名前"


def test_a_correction_needs_a_reason(contract, clerk):
    assert "必須" in staff.refusal(
        clerk, "rebill", contract.pk, first="2026-06-01", last="2026-07-31", reason=""
    )


def test_a_correction_that_cannot_be_finished_changes_no_bill(office, contract, clerk):
    staff.do(
        clerk,
        "correct_reading",
        reading_on(contract, "06-10"),
        date="2026-06-10",
        kind="regular",
        value=1070,
    )
    assert (office.bills(), office.holds()) == (ORIGINAL, {1: "falling_index"})
    staff.do(
        clerk,
        "correct_reading",
        reading_on(contract, "07-10"),
        date="2026-07-10",
        kind="regular",
        value=1080,
    )
    assert office.bills() == [(30, 7639), (40, 9709), (10, 3182)]


def test_withdrawing_a_reading_joins_its_two_periods(office, contract, clerk):
    staff.do(clerk, "withdraw_reading", reading_on(contract, "06-10"))
    # 30 m³ in 59 days, table B: 1,773.93 + 6,842.70.
    assert (office.bills()[1:], office.balance()) == ([(30, 8616)], 7639 + 8616)


def test_withdrawing_a_wrong_move_out_cancels_its_bill_and_reopens_the_contract(
    office, contract, clerk, mailoutbox
):
    Customer.objects.update(email="sample@example.com")
    office.month("07-18", 1062, "move_out")
    staff.do(clerk, "withdraw_reading", reading_on(contract, "07-18"))
    office.daily("05-12")
    cancelling, returning = (each.subject for each in mailoutbox[-2:])
    assert ("取消のお知らせ" in cancelling, "返還明細書" in returning) == (True, True)
    office.month("08-10", 1070)
    assert office.bills() == [*ORIGINAL, (10, 3182)]


def test_a_wrong_opening_index_is_put_right(office, contract, clerk):
    staff.do(
        clerk,
        "correct_contract",
        contract.pk,
        plan="shizuoka-general",
        start_value=1010,
        annual_volume=0,
    )
    assert (office.bills(), Bill.objects.count()) == ([(20, 5463), *ORIGINAL[1:]], 4)


@pytest.mark.parametrize("on_workers", [False, True])
def test_a_wrong_fuel_price_is_put_right_for_every_bill_that_used_it(
    office, contract, clerk, monkeypatch, on_workers
):
    for n, plan in (2, "shizuoka-general"), (3, "tobu-akita"):
        office.contract(n, plan=plan, start_date="2026-05-13")
        office.month("06-10", 1020, n=n)
    data = {"first_month": "2026-01", "fuel_propane": 98_420}
    assert "理由を入力" in staff.refusal(clerk, "fuel_prices", reason="", **data)
    monkeypatch.setattr(tasks, "BLOCK_SIZE", 1 if on_workers else 100)
    staff.do(clerk, "fuel_prices", **data)
    if on_workers:
        list(chunks.work_off(Run.objects.get(source="staff")))
    # The average rises by 1,000, and the unit price by 0.90.
    assert office.bills() == [(30, 7639), (20, 5481), (10, 3182)]
    assert office.bills(n=2) == [(20, 5481)]
    assert Bill.objects.exclude(replaces=None).count() == 2


def test_a_low_heat_value_reduces_the_months_bills_issued_or_not(office, contract, clerk):
    staff.do(
        clerk, "heat_value", retailer=contract.customer.retailer_id, month="2026-06", mean="43.2"
    )
    office.contract(2, start_date="2026-05-13")
    office.month("06-10", 1020, n=2)
    # 5,463 less 4% of 4,561.80.
    assert office.bills() == [(30, 7639), (20, 5280), (10, 3182)]
    assert office.bills(n=2) == [(20, 5280)]


class TestInterruptions:
    def record(self, clerk, contract, stopped, restored, **area):
        dates = {
            "stopped_date": f"2026-{stopped}",
            "restored_date": restored and f"2026-{restored}",
        }
        area = area or {"districts": contract.district_id}
        staff.do(clerk, "interruption", retailer=contract.customer.retailer_id, **dates, **area)

    def test_one_entry_prorates_every_contract_in_the_area(self, office, contract, clerk):
        for n, postcode in (2, "4200002"), (3, "4100001"):
            office.contract(n, postcode=postcode, start_date="2026-05-13")
            office.read("06-10", 1020, n=n)
        self.record(clerk, contract, "05-20", "05-23", postcodes="420")
        office.bill("06-10")
        # 902 × 27 ÷ 30 = 811.80.
        assert office.bills()[1] == office.bills(n=2)[0] == (20, 5373)
        assert office.bills(n=3) == [(20, 5463)]

    def test_supply_that_is_back_the_next_day_changes_nothing(self, office, contract, clerk):
        self.record(clerk, contract, "05-20", "05-21")
        assert Bill.objects.count() == 3

    def test_its_days_are_shared_between_the_periods_that_it_crosses(self, office, contract, clerk):
        self.record(clerk, contract, "06-09", "06-13")
        # One day, then three. 10 m³ in 27 days is table B: 811.80 + 2,280.90.
        assert office.bills()[1:] == [(20, 5433), (10, 3092)]
        staff.do(clerk, "withdraw_interruption", Interruption.objects.get().pk)
        assert office.bills() == ORIGINAL

    def test_a_period_with_no_gas_at_all_is_free(self, office, contract, clerk):
        self.record(clerk, contract, "07-10", "")
        office.month("08-06", 1060)
        assert office.bills()[3] == (0, 0)

    def test_a_period_with_no_gas_is_free_even_when_nobody_could_read_the_meter(
        self, office, contract, clerk
    ):
        self.record(clerk, contract, "07-10", "08-20")
        office.month("08-10", kind="absent")
        assert office.bills()[3] == (0, 0)
