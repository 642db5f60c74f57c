"""Staff overrule what the import made of a line."""

from datetime import date

from django.db import transaction

from billing.books.money.payments import Payment
from billing.payments import recording
from billing.payments.bank_statements import payers
from billing.payments.bank_statements.importing import payment_of
from billing.payments.bank_statements.models import Doubt, StatementLine
from billing.payments.placing import parts_of
from contracts.locks import lock_all_contracts
from core.problems import Problem, gettext_noop

Outcome = StatementLine.Outcome


@transaction.atomic
def take_as_payment(line: StatementLine, on: date) -> Payment:
    """It goes to suspense, to be given to its contract."""
    line = _locked(line)
    if not line.can_be_taken:
        raise Problem(gettext_noop("This has already been decided."))
    payment = payment_of(line)
    recording.record([payment], on)
    payers.forget(line.payer, None, on)
    line.payment, line.outcome, line.needs_check = payment, Outcome.SUSPENSE, False
    line.save()
    return payment


@transaction.atomic
def set_aside(line: StatementLine, on: date, user_id: int | None, *, always: bool) -> None:
    """It is no payment for gas. With `always`, neither is any other line in that name."""
    line = _locked(line)
    if not line.is_a_payment or line.payment is None:
        raise Problem(gettext_noop("This has already been decided."))
    # Where it only repeats another payment, the name was still rightly matched.
    is_repeat = line.doubt == Doubt.ENTERED
    for part in () if is_repeat else parts_of(line.payment).exclude(holder=None):
        payers.forget(line.payer, part.holder_id, on)
    if not line.payment.reversed_date:
        recording.reverse(line.payment, on)
    if always:
        payers.remember(line.payer, None, user_id)
    line.outcome, line.needs_check = Outcome.OURS if always else Outcome.OTHER, False
    line.save()


def _locked(line: StatementLine) -> StatementLine:
    lock_all_contracts()
    return StatementLine.objects.get(pk=line.pk)
