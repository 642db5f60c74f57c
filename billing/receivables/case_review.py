"""What a payment does to a case: it withdraws it, or orders supply resumed."""

from collections.abc import Sequence
from datetime import date, datetime, time

from django.db.models import QuerySet
from django.utils import timezone

from billing.books.money.payments import Payment
from billing.notices import giving
from billing.notices.models import Notice
from billing.rating.timetable import next_resumption
from billing.receivables.cases import Case
from billing.receivables.clearance.facts import Facts
from billing.receivables.clearance.supply import bills_at_issue, is_someone_elses
from billing.receivables.debts import overdue_yen
from billing.receivables.ways_to_pay import Owed
from contracts.editions import terms_of
from core.db import among


def open_cases() -> QuerySet[Case]:
    return Case.objects.exclude(stage=Case.Stage.CLOSED)


def review_cases(debtor_ids: Sequence[int], on: date) -> None:
    """Called under the payment's lock, whenever a contract's debts or its holder have changed."""
    cases = list(open_cases().filter(debtor__in=among(debtor_ids))) if debtor_ids else []
    if not cases:
        return
    facts = Facts((pk for case in cases for pk in (case.contract_id, case.debtor_id)), on)
    withdrawn, stale = [], []
    for case in cases:
        is_anothers = is_someone_elses(case, facts)
        is_for_debt = case.ground in Case.DEBT_GROUNDS
        unpaid = bills_at_issue(case, facts) if is_for_debt else []
        if case.stage == Case.Stage.STOPPED:
            if is_anothers:
                order_resumption(case, on)
            elif is_for_debt and not unpaid and not _was_forgone(case):
                order_resumption(case, on, by_payment=True)
        elif case.stage == Case.Stage.RESUMING:
            if is_anothers:
                Case.objects.filter(pk=case.pk).update(resumed_by_payment=False)
            elif _has_bounced(case, unpaid):
                Case.objects.filter(pk=case.pk).update(
                    stage=Case.Stage.STOPPED, resume_at=None, resumed_by_payment=False
                )
        elif is_anothers or (is_for_debt and not unpaid):
            withdrawn.append(case.pk)
        else:
            stale += _ask_too_much(case, facts)
    close(withdrawn, on)
    if stale:
        giving.withdraw(Notice.objects.filter(pk__in=stale))


def _was_forgone(case: Case) -> bool:
    """Writing off the last of a debt is not paying it, so staff decide about the supply."""
    standing = Payment.objects.filter(contract=case.debtor_id, reversed_date=None)
    last = standing.order_by("pk").last()
    if last is None or last.source != Payment.Source.WRITE_OFF:
        return False
    return last.date >= (case.stopped_date or case.opened_date)


def _has_bounced(case: Case, unpaid: list[Owed]) -> bool:
    if not (case.resumed_by_payment and case.resume_at):
        return False
    return any(bill.due_date < timezone.localdate(case.resume_at) for bill in unpaid)


def _ask_too_much(case: Case, facts: Facts) -> list[int]:
    """Notices that have not left, and no longer say what is owed. The day's work writes anew."""
    bills = facts.can_be_demanded(case.debtor_id)
    return [
        notice.pk
        for notice in facts.notices[case.pk].values()
        if not (notice.sent_date or (notice.message and notice.message.sent_at))
        and notice.amount != overdue_yen(bills, notice.date)
    ]


def order_resumption(case: Case, on: date, *, by_payment: bool = False) -> None:
    now = timezone.localtime()
    moment = now if now.date() == on else datetime.combine(on, time.min, now.tzinfo)
    resume_at = next_resumption(moment, terms_of(case.contract, on))
    Case.objects.filter(pk=case.pk).update(
        stage=Case.Stage.RESUMING, resume_at=resume_at, resumed_by_payment=by_payment
    )
    on_contract = open_cases().filter(contract=case.contract_id)
    if not on_contract.filter(stage=Case.Stage.STOPPED).exists():
        close(
            list(on_contract.filter(ground=Case.Ground.UNREMEDIED).values_list("pk", flat=True)), on
        )


def begin_again(cases: QuerySet[Case]) -> None:
    """Their notices lapse, and any approval with them."""
    giving.withdraw(Notice.objects.filter(case__in=cases))
    cases.update(stage=Case.Stage.NOTIFYING, action_date=None, approved_by=None, approved_date=None)


def close(case_ids: Sequence[int], on: date) -> None:
    if case_ids:
        giving.withdraw(Notice.objects.filter(case__in=among(case_ids), sent_date=None))
        Case.objects.filter(pk__in=among(case_ids)).update(stage=Case.Stage.CLOSED, closed_date=on)
