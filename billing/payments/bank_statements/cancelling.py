"""Pairs the bank's 取消 and 訂正 with the lines that they take back, whichever comes first."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from billing.payments import recording
from billing.payments.bank_statements.entries import Movement
from billing.payments.bank_statements.models import StatementLine
from billing.payments.bank_statements.repeats import same_account, same_payer
from billing.payments.bank_statements.zengin import TRANSFERS

Outcome = StatementLine.Outcome
_WITHIN = timedelta(days=14)


def take_back(new: Sequence[StatementLine], on: date) -> None:
    """`new` are stored, and have no payments yet. Those that are cancelled never get one."""
    days = [line.date for line in new]
    near = StatementLine.objects.filter(date__range=(min(days) - _WITHIN, max(days) + _WITHIN))
    fresh = {line.pk: line for line in new}
    waiting = near.filter(outcome=Outcome.CANCELLATION, cancels=None).order_by("pk")
    backs = [fresh.get(line.pk, line) for line in waiting]
    incoming = near.filter(movement=Movement.IN, amount__in={each.amount for each in backs})
    by_amount = defaultdict(list)
    for line in (
        incoming.exclude(outcome=Outcome.CANCELLED).select_related("payment").order_by("pk")
    ):
        by_amount[line.amount].append(fresh.get(line.pk, line))
    for back in backs:
        like = [line for line in by_amount[back.amount] if _may_cancel(back, line)]
        if back.pk not in fresh and not any(line.pk in fresh for line in like):
            continue
        if cancelled := _the_one(back, like):
            by_amount[back.amount].remove(cancelled)
            _cancel(back, cancelled, on)
        else:
            back.needs_check = True
        back.save()


def _may_cancel(back: StatementLine, line: StatementLine) -> bool:
    return (
        line.date <= back.date <= line.date + _WITHIN
        and same_account(back.account, line.account)
        and (not back.payer or same_payer(back.payer, line.payer))
    )


def _the_one(back: StatementLine, like: list[StatementLine]) -> StatementLine | None:
    for line in reversed(like):
        if back.references.items() & line.references.items():
            return line
    if back.movement == Movement.MENDED:
        return None
    if TRANSFERS in back.references:
        # Here a line with another number may be the transfer sent again, and so stand.
        like = [line for line in like if TRANSFERS not in line.references]
    return max(like, key=lambda line: line.date) if like and back.payer else None


def _cancel(back: StatementLine, line: StatementLine, on: date) -> None:
    if line.payment and not line.payment.reversed_date:
        recording.reverse(line.payment, on)
    # A customer may have been told that they had paid.
    back.cancels, back.needs_check = line, line.payment is not None
    line.outcome = Outcome.CANCELLED
    line.save(update_fields=["outcome"])
