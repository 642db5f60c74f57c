"""Giving back a customer's credit."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction

from billing.collections.debts import write_offs
from billing.corrections.requesting import Why
from billing.ledger.models import Account, Event
from billing.ledger.posting import Posting, post
from billing.payments.models import Refund
from billing.payments.recording import amount_owed
from billing.receivables.settling import resettle
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop


@transaction.atomic
def order_refund(
    contract: Contract, amount: int, way: Refund.Way, details: dict[str, Any], on: date, why: Why
) -> Refund:
    """The credit is taken at once, so that it cannot also go to the next bill."""
    lock_contracts([contract.pk])
    credit = -amount_owed(contract)
    if not 0 < amount <= credit:
        raise Problem(
            gettext_noop("Only a credit can be refunded: %(yen)s yen."), yen=max(credit, 0)
        )
    if write_offs([contract.pk]).exists():
        raise Problem(gettext_noop("A debt was written off here. Reverse that before refunding."))
    refund = contract.refunds.create(
        date=on,
        amount=amount,
        way=way,
        details=details,
        reason=why.reason,
        created_by_id=why.user_id,
    )
    post([_posting(refund, on, Account.RECEIVABLE, Account.REFUNDS)])
    resettle([contract.pk], on)
    if way == Refund.Way.CASH:
        mark_paid([refund], on)
    return refund


@transaction.atomic
def mark_paid(refunds: Sequence[Refund], on: date) -> None:
    ordered = Refund.objects.filter(pk__in=[r.pk for r in refunds], status=Refund.Status.ORDERED)
    locked = list(ordered.select_for_update(of=["self"]).select_related("contract__customer"))
    post(_posting(refund, on, Account.REFUNDS, Account.CASH) for refund in locked)
    ordered.update(status=Refund.Status.PAID)


@transaction.atomic
def cancel_refund(refund: Refund, on: date) -> None:
    """It was never sent, or it came back. The credit is the customer's again."""
    lock_contracts([refund.contract_id])
    refund = Refund.objects.select_for_update().get(pk=refund.pk)
    if refund.status == Refund.Status.CANCELLED:
        raise Problem(gettext_noop("This has already been decided."))
    if refund.status == Refund.Status.ORDERED and refund.batch_id:
        raise Problem(gettext_noop("This refund is in a bank file. Confirm or cancel that first."))
    held_in = Account.CASH if refund.status == Refund.Status.PAID else Account.REFUNDS
    post([_posting(refund, on, held_in, Account.RECEIVABLE)])
    refund.status = Refund.Status.CANCELLED
    refund.save()
    resettle([refund.contract_id], on)


def _posting(refund: Refund, day: date, debit: Account, credit: Account) -> Posting:
    retailer_id = refund.contract.customer.retailer_id
    return Posting(retailer_id, refund.contract_id, day, Event.REFUND, debit, credit, refund.amount)
