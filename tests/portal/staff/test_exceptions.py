"""The queue of held contracts, and each way out of it."""

import pytest

from billing.runs.holds import Hold
from portal.staff.base.admins import admin_url
from tests import staff


@pytest.fixture
def contract(office):
    """It used 30 m³ in 30 days."""
    contract = office.contract(start_date="2026-04-13")
    office.month("05-12", 1030)
    return contract


def open_hold():
    return Hold.objects.get(closed_date=None)


@pytest.mark.parametrize(("usage", "held"), [(149, {}), (150, {1: "high_usage"})])
def test_usage_is_held_at_five_times_the_prediction(office, contract, usage, held):
    office.month("06-11", 1030 + usage)
    assert office.holds() == held


def test_usage_must_also_be_100_cubic_metres_above_it(office):
    office.contract()
    office.month("05-12", 1002)
    office.month("06-10", 1101)
    assert office.holds() == {}


def test_with_no_history_a_high_and_a_falling_index_are_both_held(office):
    for n, index in (1, 9000), (2, 999):
        office.contract(n)
        office.month("05-12", index, n=n)
    assert office.holds() == {1: "high_usage", 2: "falling_index"}


def test_last_winter_explains_this_one(office):
    office.contract(start_date="2026-01-11")
    office.read("02-10", 1200)
    for month in range(3, 14):
        office.read(f"{2026 + month // 13}-{(month - 1) % 12 + 1:02}-10", 1200 + month)
    office.month("2027-02-10", 1420)
    assert office.holds() == {}


def test_the_queue_gives_cause_evidence_and_next_step_and_accepting_bills(office, contract, clerk):
    office.month("06-11", 1230)
    office.month("07-10", 1260)
    assert len(office.bills()) == 1
    page = clerk.get(admin_url(open_hold())).text
    for words in "使用量が200 m³", "予測は30 m³", "ガス漏れの有無を確認", "1,230", "検針値を承認":
        assert words in page
    staff.do(clerk, "accept_reading", open_hold().reading_id)
    assert office.bills()[1:] == [(200, 42477), (30, 7639)]


def test_a_corrected_reading_is_billed_and_its_file_can_still_arrive_again(
    office, contract, clerk, today
):
    today("06-11")
    office.month("06-11", 150)
    staff.do(
        clerk,
        "correct_reading",
        open_hold().reading_id,
        date="2026-06-11",
        kind="regular",
        value="１０５０",
    )
    office.month("06-11", 150)
    assert (office.bills()[1:], office.holds()) == ([(20, 5463)], {})


def test_a_doubtful_reading_can_be_replaced_by_an_estimate(office, contract, clerk):
    office.month("06-11", 150)
    staff.do(clerk, "estimate_reading", open_hold().reading_id, date="2026-06-11")
    office.month("07-10", 1080)
    assert office.bills("usage") == [(30,), (30,), (20,)]


def test_a_missing_reading_is_held_after_its_grace_and_never_estimated_unasked(office, contract):
    office.bill("06-13")
    assert office.holds() == {}
    office.bill("06-14")
    office.bill("06-15")
    assert (len(office.bills()), Hold.objects.get().reason) == (1, "missing_reading")


@pytest.mark.parametrize(("delay", "charge"), [(0, 15231), (1, 13848)])
def test_a_later_reading_clears_it_and_makes_one_long_period(office, contract, delay, charge):
    office.bill("06-20")
    # 59 days of table C: 2,812.33 + 12,418.80. As one month, when the delay was ours: 1,430.
    office.month("07-10", 1090, retailer_delay=delay)
    assert (office.bills("start", "charge")[1:], office.holds()) == ([("05-13", charge)], {})


@pytest.mark.parametrize(
    ("task", "data", "usage"),
    [("add_absence", {}, 30), ("add_reading", {"kind": "regular", "value": 1050}, 20)],
)
def test_staff_fill_in_a_missing_reading(office, contract, clerk, today, task, data, usage):
    today("06-20")
    office.bill("06-20")
    staff.do(clerk, task, contract.pk, date="2026-06-10", **data)
    assert (office.bills("usage")[1:], office.holds()) == ([(usage,)], {})
