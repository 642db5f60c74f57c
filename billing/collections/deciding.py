"""What a person decides about a case. Each step takes a fresh look, under the payments' lock."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.bills.billing import bill_contracts
from billing.collections import debts, supply
from billing.collections.models import Case, Notice
from billing.collections.withdrawing import close, open_cases, order_resumption
from billing.corrections.requesting import Why
from billing.metering.mending import store_readings
from billing.rating.timetable import earliest_action
from billing.rounds.sheets import index_records
from billing.usage.facts import ReadingKind
from contracts.editions import terms_of
from contracts.locks import lock_all_contracts, lock_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop


@transaction.atomic
def open_case(
    contract: Contract, ground: Case.Ground, debtor: Contract | None, on: date, why: Why
) -> Case:
    """For the grounds that only a person can know of."""
    lock_all_contracts()
    if contract.end_date or open_cases().filter(contract=contract, ground=ground).exists():
        raise Problem(gettext_noop("The contract has ended, or already has such a case."))
    case = Case(
        contract=contract,
        debtor=contract,
        ground=ground,
        remedy=Case.Remedy.STOP,
        note=why.reason,
        opened_date=on,
    )
    if ground is Case.Ground.OTHER_CONTRACT:
        is_theirs = debtor and debtor != contract and debtor.customer_id == contract.customer_id
        bills = debts.unpaid_bills([debtor.pk])[debtor.pk] if debtor and is_theirs else []
        grounds = [bill.obligation_date for bill in bills if bill.ground_date <= on]
        if debtor is None or not grounds:
            raise Problem(
                gettext_noop(
                    "Choose another contract of this customer that is long enough overdue."
                )
            )
        case.debtor, case.covers_to, case.remedy = (
            debtor,
            max(grounds),
            terms_of(contract, on).non_payment.remedy,
        )
    case.save()
    return case


@transaction.atomic
def approve(case: Case, on: date, user_id: int) -> None:
    lock_contracts([case.contract_id, case.debtor_id])
    case = _fresh(case, Case.Stage.NOTIFYING)
    check_still_stands(case, on)
    case.stage, case.approved_by_id, case.approved_date = Case.Stage.ORDERED, user_id, on
    case.save()


@transaction.atomic
def carry_out(case: Case, indexes: Mapping[str, int], on: date) -> None:
    """At the door: the stop, or the last reading of a contract that is being ended."""
    lock_all_contracts()
    case = _fresh(case, Case.Stage.ORDERED)
    check_still_stands(case, on)
    stops = case.remedy == Case.Remedy.STOP
    _read(case, ReadingKind.STOP if stops else ReadingKind.MOVE_OUT, indexes, on)


@transaction.atomic
def resume(case: Case, indexes: Mapping[str, int], on: date) -> None:
    lock_all_contracts()
    case = _fresh(case, Case.Stage.RESUMING)
    if case.contract.cases.filter(stage=Case.Stage.STOPPED).exists():
        raise Problem(gettext_noop("Supply is also stopped on another ground."))
    _read(case, ReadingKind.RESUME, indexes, on)


@transaction.atomic
def withdraw(case: Case, on: date) -> None:
    """The cause has been put right, or staff let it go."""
    lock_all_contracts()
    case = _fresh(case, Case.Stage.NOTIFYING, Case.Stage.ORDERED, Case.Stage.STOPPED)
    if case.stage == Case.Stage.STOPPED:
        order_resumption(case, on)
    else:
        close([case.pk], on)


def _fresh(case: Case, *stages: Case.Stage) -> Case:
    case = Case.objects.get(pk=case.pk)
    if case.stage not in stages:
        raise Problem(
            gettext_noop("This case has moved on, perhaps after a payment. Nothing was done.")
        )
    return case


def check_still_stands(case: Case, on: date) -> None:
    involved = {case.contract_id, case.debtor_id}
    sent = case.notices.filter(kind__in=case.notice_kinds, withdrawn=False).exclude(sent_date=None)
    if case.action_date is None or sent.count() < len(case.notice_kinds):
        raise Problem(gettext_noop("Both notices must first be sent or posted."))
    if on < (earliest := max(case.action_date, _allowed_by_mail(case, sent, on))):
        raise Problem(gettext_noop("The notices allow nothing before %(date)s."), date=earliest)
    if case.contract.end_date:
        raise Problem(gettext_noop("The contract has already ended."))
    if debts.paused(involved, on) or debts.being_collected(involved):
        raise Problem(gettext_noop("The steps are paused, or a debit or card result is awaited."))
    if debts.may_have_paid(case.debtor):
        raise Problem(gettext_noop("Money for this supply point is in suspense. Assign it first."))
    bills = debts.unpaid_bills([case.debtor_id])[case.debtor_id]
    grounds = [
        b for b in bills if b.ground_date <= on and b.obligation_date <= (case.covers_to or on)
    ]
    if case.ground in Case.DEBT_GROUNDS and not grounds:
        raise Problem(gettext_noop("The bills that the notices were about have been paid."))


def _allowed_by_mail(case: Case, sent: QuerySet[Notice], on: date) -> date:
    """Working through past business dates cannot make a mail leave earlier than it did."""
    first, second = (
        timezone.localdate(left) if left else date.min
        for left in sent.order_by("kind").values_list("message__sent_at", flat=True)
    )
    return earliest_action(first, second, terms_of(case.contract, on).non_payment)


def _read(case: Case, kind: ReadingKind, indexes: Mapping[str, int], on: date) -> None:
    store_readings(case.contract, index_records(kind, indexes, on), by_staff=False)
    supply.follow_readings([case.contract_id], on)
    bill_contracts([case.contract_id], on=on)
