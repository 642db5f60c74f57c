"""Write-offs, deposits, refunds and fees, and whatever waits too long."""

import pytest

from contracts.models import Contract
from core.models import Message
from tests.billing.reports.audit.conftest import day, debit, found, method_of, tamper, worked
from tests.billing.reports.audit.test_holders import request_of
from tests.billing.reports.audit.test_lateness import demand
from tests.billing.reports.audit.test_stops import money


def refund_of(contract, **facts):
    return contract.refunds.create(date=day("05-25"), amount=5000, way="bank", **facts)


def test_a_write_off_never_stands_beside_a_credit(office, owing):
    office.pay("05-20", 8000)
    assert found("05-20") == []
    money(owing, "05-19", source="write_off")
    assert found("05-20") == ["write_off_beside_credit"]


@pytest.mark.parametrize(("was_out", "checks"), [(True, ["taken_twice"]), (False, [])])
def test_a_deposit_waits_for_a_debit_that_is_out(owing, was_out, checks):
    if not was_out:
        money(owing, "05-19", source="deposit")
    batch = debit(method_of(owing), owing.bills.get(), "05-20", "05-27")
    if was_out:
        money(owing, "05-22", source="deposit")
    money(owing, "05-27", source="debit", reference=f"{batch.pk}-{owing.pk}")
    owing.open_items.update(bill=None, amount=-7639)
    assert found("05-29") == checks


@pytest.mark.parametrize(("paid", "checks"), [("06-11", ["deposit_unfounded"]), ("06-12", [])])
def test_a_running_customer_is_asked_for_a_deposit_only_after_paying_late(
    office, owing, paid, checks
):
    office.pay(paid, 7639)
    owing.deposits.create(amount=9000, asked_date=day("06-20"))
    assert found("06-20") == checks


def test_an_application_has_one_deposit(office):
    contract = office.contract()
    request_of(contract, "start", "accepted", deposit=9000)
    assert found("05-13") == []
    contract.deposits.create(amount=5000, asked_date=day("05-13"))
    assert found("05-13") == ["deposit_unfounded"]


def test_a_refund_whose_payment_has_gone_needs_a_bill_of_its_own(office, owing):
    office.pay("05-20", 7639)
    strangers = office.pay("05-21", 5000)
    refund_of(owing, status="paid")
    assert found("06-01") == []
    tamper(owing.payments.filter(pk=strangers.pk), reversed_date=day("06-01"))
    assert found("06-01") == ["refund_uncovered"]
    money(owing, "05-25", 5000, source="reclaimed")
    assert found("06-01") == []


def test_an_agencys_fee_comes_with_a_payment(owing):
    owing.pauses.create(kind="agency", start_date=day("07-01"))
    owing.additions.create(kind="agency_fee", date=day("07-05"), amount=550)
    money(owing, "07-06", 100)
    assert found("07-06") == ["fee_unfounded"]
    money(owing, "07-05", 100)
    assert found("07-06") == []


def test_credit_on_an_ended_contract(office, owing, today):
    today("05-20")
    office.pay("05-20", 8000)
    assert found("06-20") == []
    Contract.objects.update(end_date=day("05-12"))
    assert (found("06-19"), found("06-20")) == ([], ["credit_waiting"])


def test_a_refund_that_is_not_sent(office, owing):
    office.pay("05-20", 12639)
    refund_of(owing, method=method_of(owing))
    assert (found("06-08"), found("06-09")) == ([], ["refund_waiting"])
    owing.methods.update(status="ended", ended_date=day("05-26"))
    assert found("05-26") == ["refund_waiting"]


def test_a_demand_that_is_in_the_outbox_and_not_on_the_list_to_post(owing):
    notice = demand(owing, "06-12", sent=False)
    assert worked("06-27") == []
    notice.message = Message.objects.create(topic="notice", payload=str(notice.pk))
    notice.save()
    assert found("06-27") == ["letter_waiting"]


def test_a_bill_whose_mail_was_given_up(office, owing):
    Message.objects.update(next_attempt_at=None, sent_at=None)
    assert found("05-20") == ["letter_waiting"]
    office.pay("05-20", 7639)
    assert found("05-20") == []


def test_a_deposit_past_its_term(owing):
    received = day("05-20").replace(year=2024)
    deposit = owing.deposits.create(amount=5000, asked_date=received)
    deposit.movements.create(kind="received", date=received, amount=5000)
    assert (found("05-21"), worked("05-21")) == ([], ["deposit_waiting"])
    debit(method_of(owing), owing.bills.get(), "05-20", "05-27", result=None)
    assert found("05-21") == []


def test_an_applicants_deposit_that_is_owed_back(owing):
    request = request_of(owing, "start", "refused", deposit=9000, deposit_date=day("05-13"))
    assert found("06-01") == []
    request.contract = None
    request.save()
    assert found("06-01") == ["deposit_waiting"]


def test_an_accepted_request_long_past_its_day(owing):
    request_of(owing, "move_out", "accepted", effective_date=day("05-20"))
    assert (worked("06-19"), worked("06-20")) == ([], ["request_waiting"])


def test_a_bank_file_long_past_its_day(owing):
    debit(method_of(owing), owing.bills.get(), "05-20", "05-27", result=None)
    assert (found("06-10"), found("06-11")) == ([], ["bank_file_waiting"])
