from datetime import datetime

import pytest

from billing.books.money.payments import Payment
from billing.receivables.cases import Case
from contracts.models import Contract
from tests.billing.reports.audit.conftest import day, found, tamper, worked
from tests.staff import do


@pytest.fixture
def ordered(office, owing, collector, today):
    for on in "06-12", "07-02", "07-12":
        office.daily(on)
    today("07-18")
    do(collector, "approve_case", owing.cases.get().pk)
    assert found("07-18") == []
    return owing


@pytest.fixture
def stopped(ordered, collector):
    do(collector, "carry_out", ordered.cases.get().pk, index_0=1050)
    assert found("07-18") == []
    return ordered


def money(contract, on, yen=7639, **facts):
    """A payment that nothing has acted on."""
    days = {"date": day(on), "counted_date": day(on)}
    usual = {"source": "transfer", "reference": on, "contract": contract}
    return Payment.objects.create(amount=yen, **days, **usual | facts)


def test_a_stop_needs_something_due(stopped):
    paid = money(stopped, "07-19", 7638)
    assert found("07-19") == []
    tamper(stopped.payments.filter(pk=paid.pk), amount=7639, source="write_off")
    assert found("07-19") == ["stopped_without_debt"]


def test_an_order_needs_its_ground(ordered):
    money(ordered, "07-18")
    assert found("07-18") == ["stop_without_ground"]


@pytest.mark.parametrize(("kind", "sent"), [("stop_notice_1", "07-03"), ("stop_notice_2", "07-13")])
def test_a_stop_needs_the_clear_days_of_both_notices(stopped, kind, sent):
    stopped.notices.filter(kind=kind).update(sent_date=day(sent))
    assert found("07-18") == ["stop_without_notice"]


def test_supply_that_is_off_needs_a_case(office, owing):
    office.month("05-25", 1040, "stop")
    assert found("05-25") == ["stop_without_case"]
    office.read("05-28", 1040, "resume")
    assert found("05-28") == []


def test_a_resumption_is_done_within_days(stopped):
    moment = datetime.fromisoformat("2026-07-20T09:00+09:00")
    stopped.cases.update(stage=Case.Stage.RESUMING, resume_at=moment)
    assert (found("07-23"), found("07-24")) == ([], ["resumption_waiting"])


def test_an_order_that_staff_gave_stands(stopped):
    stopped.pauses.create(kind="instalments", start_date=day("07-19"))
    assert found("07-20") == []
    stopped.cases.update(stage=Case.Stage.RESUMING)
    stopped.cases.update(stage=Case.Stage.STOPPED)
    assert found("07-20") == ["resumption_waiting"]


def test_a_termination_needs_something_due(ordered, office):
    office.read("07-18", 1050, "move_out")
    ordered.cases.update(remedy="terminate", stage="closed", closed_date=day("07-18"))
    assert found("07-18") == []
    paid = money(ordered, "07-15")
    tamper(ordered.payments.filter(pk=paid.pk), created_at=ordered.bills.earliest("pk").created_at)
    assert found("07-18") == ["stop_without_ground"]


@pytest.mark.parametrize(("yen", "checks"), [(7638, []), (7639, ["money_in_hand"])])
@pytest.mark.parametrize("place", ["suspense", "deposit"])
def test_nobody_is_stopped_while_we_hold_enough(stopped, place, yen, checks):
    if place == "suspense":
        money(None, "07-15", yen, supply_point=stopped.premises.supply_point)
    else:
        deposit = stopped.deposits.create(amount=yen, asked_date=day("07-15"))
        deposit.movements.create(kind="received", date=day("07-15"), amount=yen)
    assert found("07-18") == checks


@pytest.mark.parametrize("link", ["customer", "statement_group"])
def test_credit_on_another_of_their_contracts(office, owing, link):
    office.contract(2)
    office.pay("05-20", 7639, n=2)
    assert worked("06-13") == []
    Contract.objects.update(**{link: owing.customer_id})
    assert found("06-13") == ["credit_elsewhere"]
    # Not before it is overdue, nor before the day's work could have applied it.
    assert (found("06-12"), worked("06-11")) == ([], [])


@pytest.mark.parametrize(
    ("paid", "checks"),
    [("07-01", ["credit_elsewhere", "money_in_hand"]), ("07-03", ["credit_elsewhere"])],
)
def test_a_warning_is_judged_by_the_credit_that_there_was_on_its_day(office, owing, paid, checks):
    for on in "06-12", "07-02":
        office.daily(on)
    office.contract(2, start_date="2026-06-20")
    office.pay("06-25", 1000, n=2)
    office.pay(paid, 6639, n=2)
    Contract.objects.update(customer=owing.customer_id)
    assert worked("07-04") == checks


@pytest.mark.parametrize(
    ("plan", "checks"), [("shizuoka-general", []), ("miyazaki-last-resort", ["credit_elsewhere"])]
)
def test_an_older_payment_that_passed_over_the_customers_oldest_debt(office, plan, checks):
    first, second = office.contract(plan=plan), office.contract(2, plan=plan)
    office.month("05-12", 1030)
    office.month("05-14", 1030, n=2)
    office.pay("05-25", office.balance(2), n=2)
    Contract.objects.update(customer=first.customer)
    assert found("07-05") == []
    second.payments.update(last_sequence=None)
    assert found("07-05") == checks
