"""Late amounts and demands, against the dates on the bill."""

import pytest

from billing.books.extras import add_charge
from billing.books.open_items import Addition
from billing.payments import recording
from tests.billing.reports.audit.conftest import day, debit, found, method_of, tamper
from tests.staff import do

UNFOUNDED = ["late_amount_unfounded"]


def charge_late(contract, yen, end="05-12"):
    contract.additions.exclude(period_end=None).delete()
    contract.additions.create(kind="interest", date=day("07-06"), period_end=day(end), amount=yen)


def demand(contract, on, yen=7639, kind="reminder", *, sent=True):
    facts = {"debtor": contract, "ground": "arrears", "remedy": "stop"}
    case, _ = contract.cases.get_or_create(**facts, defaults={"opened_date": day(on)})
    sent_date = day(on) if sent else None
    return case.notices.create(
        contract=contract, kind=kind, date=day(on), sent_date=sent_date, amount=yen
    )


@pytest.mark.parametrize(
    ("plan", "paid", "yen"),
    [
        ("shizuoka-general", "06-21", 0),
        ("shizuoka-general", "07-06", 47),
        ("miyazaki-last-resort", "06-01", 0),
        ("miyazaki-last-resort", "06-02", 308),
    ],
)
def test_a_late_amount_is_no_more_than_the_printed_dates_give(office, plan, paid, yen):
    contract = office.contract(plan=plan)
    office.month("05-12", 1030)
    office.pay(paid, office.balance())
    assert sum(contract.additions.values_list("amount", flat=True)) == yen
    assert found("07-06") == []
    charge_late(contract, yen + 2)
    assert found("07-06") == UNFOUNDED


@pytest.mark.parametrize(
    ("excuse", "checks"),
    [
        ({"excused": True}, UNFOUNDED),
        ({"excused_from": day("05-12")}, UNFOUNDED),
        ({"excused_from": day("05-13")}, []),
    ],
)
def test_a_delay_of_ours_costs_nothing(office, owing, excuse, checks):
    office.pay("07-06", 7639)
    tamper(owing.payments, **excuse)
    assert found("07-06") == checks


@pytest.mark.parametrize(("failed_before", "checks"), [(False, UNFOUNDED), (True, [])])
def test_nor_does_the_day_of_our_first_debit(office, owing, failed_before, checks):
    office.pay("07-06", 7639)
    mandate, bill = method_of(owing), owing.bills.get()
    if failed_before:
        debit(mandate, bill, "05-20", "05-27", result="1")
    batch = debit(mandate, bill, "06-25", "07-06")
    tamper(owing.payments, source="debit", reference=f"{batch.pk}-{owing.pk}")
    assert found("07-06") == checks


def test_a_bill_that_we_issued_late_is_found_only_once_it_costs_something(office, owing):
    tamper(owing.bills, issue_date=day("07-06"))
    assert found("07-06") == []
    demand(owing, "07-06")
    office.pay("07-06", 7639)
    assert found("07-06") == ["early_demand", *UNFOUNDED]
    tamper(owing.bills, issue_date=day("05-19"))
    assert found("07-06") == []


@pytest.mark.parametrize(("paid", "checks"), [("07-06", []), ("07-11", UNFOUNDED)])
def test_only_what_arose_before_a_raise_keeps_the_old_dates(
    office, owing, clerk, today, paid, checks
):
    today("07-10")
    reading = {"date": "2026-05-12", "kind": "regular", "value": 1031}
    do(clerk, "correct_reading", owing.readings.get().pk, **reading)
    today("07-11")
    office.pay(paid, 7639)
    charge_late(owing, 47)
    assert found("07-11") == checks


def test_a_fee_takes_no_money_from_gas(office, owing):
    office.pay("05-20", 7639)
    add_charge(owing.pk, Addition.Kind.TEST_FEE, "", 5500, day("05-25"))
    office.bill("05-25")
    office.month("06-10", 1060)
    early = office.pay("06-20", 7639)
    office.pay("08-15", 5500)
    charge_late(owing, 30, end="06-10")
    assert found("08-15") == UNFOUNDED
    tamper(owing.payments.filter(pk=early.pk), fee_bill=owing.bills.get(gas=False))
    assert found("08-15") == []


@pytest.mark.parametrize(
    ("on", "kind", "yen", "checks"),
    [
        ("06-12", "reminder", 7639, []),
        ("06-11", "reminder", 7639, ["early_demand"]),
        ("06-12", "reminder", 7640, ["wrong_demand"]),
        ("07-02", "stop_notice_1", 7639, []),
        ("07-01", "stop_notice_1", 7639, ["early_demand"]),
    ],
)
def test_a_demand_waits_for_its_day_and_asks_no_more_than_is_overdue(
    office, owing, on, kind, yen, checks
):
    office.month("06-10", 1060)
    demand(owing, on, yen, kind)
    assert found("07-02") == checks


@pytest.mark.parametrize(("sent", "checks"), [(True, []), (False, ["wrong_demand"])])
def test_a_later_payment_changes_only_a_demand_that_has_not_left(office, owing, sent, checks):
    notice = demand(owing, "06-12", sent=sent)
    office.pay("06-11", 1000)
    owing.notices.exclude(pk=notice.pk).delete()
    tamper(owing.notices, amount=7639, withdrawn=False)
    assert found("06-13") == checks


def test_an_unsent_demand_asks_no_less_than_is_overdue(owing):
    demand(owing, "06-12", 7000, sent=False)
    assert found("06-13") == ["wrong_demand"]


def test_a_bill_that_was_ours_to_debit_must_have_been_tried(owing):
    mandate = method_of(owing)
    assert (found("06-11"), found("06-12")) == ([], ["not_collected"])
    demand(owing, "06-12")
    assert found("06-12") == ["demand_not_collected", "not_collected"]
    debit(mandate, owing.bills.get(), "05-20", "05-27", result="1")
    assert found("06-12") == []


def test_a_bill_that_came_after_the_last_debit_file_waits_for_the_next(office, owing):
    other = office.contract(2)
    office.month("05-08", 1030, n=2)
    debit(method_of(other), other.bills.get(), "05-11", "05-20")
    office.pay("05-20", office.balance(2), n=2)
    method_of(owing)
    assert (found("06-24"), found("06-25")) == ([], ["not_collected"])


def test_unless_an_agreement_sends_it_by_slip(owing):
    method_of(owing)
    owing.pauses.create(kind="later_date", start_date=day("06-01"), until_date=day("07-01"))
    assert found("06-12") == []


def test_a_card_is_not_missed_until_the_days_work_has_had_its_turn(office, owing):
    method_of(owing, "card", details={})
    assert found("06-20") == []
    office.daily("06-20")
    assert "not_collected" in found("06-20")


def test_money_that_was_moved_here_later_does_not_fault_a_demand(office, owing, today):
    office.contract(2)
    today("06-12")
    strangers = office.pay("06-01", 3000, n=2)
    demand(owing, "06-12")
    recording.split(strangers, 1000, owing, day("06-13"))
    recording.assign(strangers, owing, day("06-13"))
    assert found("06-13") == []


def test_a_fee_stays_overdue_while_newer_gas_is_paid(office):
    contract = office.contract()
    add_charge(contract.pk, Addition.Kind.TEST_FEE, "", 5500, day("04-20"))
    office.bill("04-20")
    office.month("05-12", 1030)
    office.pay("05-15", 7639)
    demand(contract, "05-25", 5500)
    assert found("05-25") == []
    contract.notices.update(amount=5501)
    assert found("05-25") == ["wrong_demand"]
