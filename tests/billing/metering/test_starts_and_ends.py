"""検針の省略, stops and endings. In June 2026 the 8th is a Monday, and no day is a holiday."""

import pytest

from contracts.models import Contract

PERIODS = "start", "end", "usage"


@pytest.mark.parametrize(
    ("plan", "last_day", "bills"),
    [
        ("shizuoka-general", "06-15", 1),
        ("shizuoka-general", "06-16", 2),
        ("tobu-akita", "06-12", 1),
        ("tobu-akita", "06-15", 2),
        ("miyazaki-last-resort", "06-16", 1),
        ("miyazaki-last-resort", "06-17", 2),
        ("cde-pallet-a", "06-11", 2),
    ],
)
def test_a_reading_just_before_the_end_is_set_aside(office, plan, last_day, bills):
    office.contract(plan=plan, start_date="2026-05-13")
    office.read("06-10", 1028)
    office.month(last_day, 1030, "move_out")
    assert len(office.bills()) == bills
    assert sum(usage for usage, _ in office.bills()) == 30


def test_a_reading_that_was_billed_is_not_set_aside(office):
    office.contract(start_date="2026-05-13")
    office.month("06-10", 1030)
    office.month("06-12", 1030, "move_out")
    assert office.bills() == [(30, 7639), (0, 57)]


@pytest.mark.parametrize(
    ("plan", "held"), [("shizuoka-general", {}), ("tobu-akita", {1: "missing_reading"})]
)
def test_no_reading_is_expected_just_after_a_move_in(office, plan, held):
    # Five business days to the 10th: within 静岡's five, but not 東部's three.
    office.contract(plan=plan, start_date="2026-06-04", opens="move_in")
    office.bill("06-25")
    assert office.holds() == held


def test_an_absence_just_after_a_move_in_counts_as_skipped(office):
    office.contract(start_date="2026-06-08", opens="move_in")
    office.month("06-10", kind="absent")
    office.month("07-10", 1030)
    assert office.bills(*PERIODS, "charge") == [("06-08", "07-10", 30, 7639)]


@pytest.mark.parametrize(
    ("plan", "resumed", "periods"),
    [
        ("shizuoka-general", "06-05", [("05-13", "06-10", 30)]),
        ("shizuoka-general", "06-08", [("05-13", "06-01", 20), ("06-08", "06-10", 10)]),
        ("tobu-akita", "06-03", [("05-13", "06-10", 30)]),
        ("tobu-akita", "06-04", [("05-13", "06-01", 20), ("06-04", "06-10", 10)]),
        ("miyazaki-last-resort", "06-09", [("05-13", "06-10", 30)]),
        ("cde-pallet-a", "06-01", [("05-13", "06-01", 20), ("06-02", "06-10", 10)]),
    ],
)
def test_a_short_stop_is_set_aside_and_a_longer_one_splits_the_period(
    office, plan, resumed, periods
):
    office.contract(plan=plan, start_date="2026-05-13")
    office.read("06-01", 1020, "stop")
    office.read(resumed, 1020, "resume")
    office.month("06-10", 1030)
    assert office.bills(*PERIODS) == periods


def test_nothing_is_billed_or_missed_while_supply_is_stopped(office):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.month("05-12", 1010)
    office.bill("06-20")
    assert office.holds() == {}
    office.read("06-21", 1010, "resume")
    office.month("07-10", 1020)
    assert office.bills(*PERIODS, "charge") == [
        ("04-11", "04-30", 10, 2822),
        ("06-21", "07-10", 10, 2882),
    ]


def test_a_resumption_on_the_day_of_a_billed_stop_starts_the_day_after(office):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.read("04-30", 1010, "resume")
    office.month("05-12", 1014)
    assert office.bills("start") == [("04-11",), ("05-01",)]


def test_a_resumption_with_no_stop_is_held(office):
    office.contract()
    office.month("04-30", 1010, "resume")
    assert office.holds() == {1: "readings_conflict"}


def test_gas_that_passes_a_stopped_meter_is_held_until_its_resumption_is_recorded(office):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.month("05-12", 1050)
    office.month("06-10", 1100)
    assert (len(office.bills()), office.holds()) == (1, {1: "gas_while_stopped"})
    office.read("05-01", 1010, "resume")
    office.bill("06-10")
    assert office.bills(*PERIODS)[1:] == [("05-01", "05-12", 40), ("05-13", "06-10", 50)]
    assert office.holds() == {}


@pytest.mark.parametrize(("index", "held"), [(1010, {}), (1015, {1: "readings_conflict"})])
def test_ending_while_stopped_brings_no_bill_unless_gas_was_used(office, index, held):
    office.contract()
    office.month("04-30", 1010, "stop")
    office.month("06-01", index, "move_out")
    assert (len(office.bills()), office.holds()) == (1, held)


def test_a_switch_reported_after_its_reading_was_billed_corrects_that_bill(office):
    office.contract(start_date="2026-05-15")
    office.month("06-10", 1030)
    office.month("06-10", 1030, "switch_out")
    # 静岡 prorates a last period of 27 days: 1,287 + 6,209.40.
    assert (office.bills(), office.balance()) == ([(30, 7496)], 7496)
    office.bill("08-01")
    assert office.holds() == {}


@pytest.mark.parametrize(("left", "obligation"), [("06-05", "06-05"), ("06-20", "07-07")])
def test_cdes_last_bill_depends_on_which_side_of_the_reading_day_it_ends(office, left, obligation):
    office.contract(plan="cde-pallet-a", start_date="2026-05-13")
    if left > "06-10":
        office.month("06-10", 1028)
    office.month(left, 1030, "move_out")
    assert office.bills("obligation_date")[-1] == (obligation,)


def test_a_short_stop_across_the_reading_day_holds_nothing(office):
    office.contract()
    office.read("05-11", 1030, "stop")
    office.read("05-12", 1030)
    office.month("05-13", 1030, "resume")
    office.month("06-10", 1060)
    assert office.holds() == {}
    assert office.bills("end", "usage") == [("05-11", 30), ("06-10", 30)]


@pytest.mark.parametrize(("plan", "bills"), [("shizuoka-general", 1), ("tobu-akita", 2)])
def test_only_some_terms_skip_a_reading_after_a_resumption(office, plan, bills):
    office.contract(plan=plan)
    office.month("05-12", 1030, "stop")
    office.read("06-09", 1030, "resume")
    office.month("06-10", kind="absent")
    assert len(office.bills()) == bills


def test_the_meter_can_come_out_on_the_last_day(office):
    office.contract()
    office.read("05-12", 1030, "removed")
    office.month("05-12", 1030, "move_out")
    office.bill("07-01")
    assert (office.bills(), office.holds()) == ([(30, 7639)], {})


def test_a_meter_can_be_away_while_supply_is_stopped(office):
    office.contract()
    office.month("05-12", 1030, "stop")
    office.month("05-25", 1030, "removed")
    office.read("06-10", 0, "installed", meter="N1")
    office.read("06-10", 0, "resume")
    office.month("07-10", 20)
    assert office.bills() == [(30, 7639), (20, 5463)]


def test_a_bill_that_skipped_a_reading_after_a_switch_stands_under_the_corrected_terms(office):
    contract = office.contract(start_date="2026-06-08", opens="move_in")
    office.month("06-10", kind="absent")
    office.month("07-10", kind="absent")
    Contract.objects.update(opens="switch_in_agreed")
    office.bill("07-11")
    assert (office.bills("start", "end"), contract.bills.count()) == ([("06-08", "07-10")], 1)
