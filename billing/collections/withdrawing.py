"""What a payment does to a case: it withdraws it, or orders supply resumed."""

from collections.abc import Sequence
from datetime import date, datetime, time

from django.db.models import QuerySet
from django.utils import timezone

from billing.collections import notices
from billing.collections.debts import unpaid_bills, write_offs
from billing.collections.models import Case, Notice
from billing.rating.timetable import next_resumption
from contracts.editions import terms_of
from core.db import among


def open_cases() -> QuerySet[Case]:
    return Case.objects.exclude(stage=Case.Stage.CLOSED)


def review_cases(debtor_ids: Sequence[int], on: date) -> None:
    """Called under the payment's lock, whenever what a contract owes has changed."""
    if not debtor_ids:
        return
    cases = list(open_cases().filter(debtor__in=among(debtor_ids), ground__in=Case.DEBT_GROUNDS))
    unpaid = unpaid_bills(case.debtor_id for case in cases) if cases else {}
    withdrawn = []
    for case in cases:
        bills = unpaid[case.debtor_id]
        all_due_is_paid = all(bill.due_date > on for bill in bills)
        if case.stage == Case.Stage.STOPPED:
            forgone = write_offs([case.debtor_id]).filter(date__gte=case.opened_date)
            if all_due_is_paid and not forgone.exists():
                order_resumption(case, on)
        elif case.stage == Case.Stage.RESUMING:
            # The payment that ordered it has bounced.
            if case.resume_at and any(
                b.due_date < timezone.localdate(case.resume_at) for b in bills
            ):
                Case.objects.filter(pk=case.pk).update(stage=Case.Stage.STOPPED, resume_at=None)
        elif all(bill.obligation_date > (case.covers_to or on) for bill in bills):
            withdrawn.append(case.pk)
    close(withdrawn, on)


def order_resumption(case: Case, on: date) -> None:
    now = timezone.localtime()
    moment = now if now.date() == on else datetime.combine(on, time.min, now.tzinfo)
    resume_at = next_resumption(moment, terms_of(case.contract, on))
    Case.objects.filter(pk=case.pk).update(stage=Case.Stage.RESUMING, resume_at=resume_at)
    on_contract = open_cases().filter(contract=case.contract_id)
    if not on_contract.filter(stage=Case.Stage.STOPPED).exists():
        close(
            list(on_contract.filter(ground=Case.Ground.UNREMEDIED).values_list("pk", flat=True)), on
        )


def close(case_ids: Sequence[int], on: date) -> None:
    if case_ids:
        notices.withdraw(Notice.objects.filter(case__in=among(case_ids), sent_date=None))
        Case.objects.filter(pk__in=among(case_ids)).update(stage=Case.Stage.CLOSED, closed_date=on)
