"""Payments, their reversal, and write-offs. Each takes the lock that a stop's approval takes."""

from collections.abc import Iterable, Sequence
from datetime import date
from uuid import uuid4

from django.db import transaction
from django.db.models import Sum

from billing.collections.debts import write_offs
from billing.ledger.models import Account, Event
from billing.ledger.posting import Posting, post
from billing.payments.models import Payment
from billing.receivables.settling import Paid, in_credit, resettle, settle_payments
from contracts.locks import lock_contracts
from contracts.models import Contract, Holder
from core.db import copy_rows, prefer_indexes, reserve_ids
from core.problems import Problem, gettext_noop

_DEBITED: dict[str, Account] = {
    Payment.Source.DEPOSIT: Account.DEPOSITS,
    Payment.Source.WRITE_OFF: Account.BAD_DEBTS,
    Payment.Source.OPENING: Account.OPENING,
}
_COLUMNS = [field.attname for field in Payment._meta.fields if field.name != "created_at"]


def payment_for(
    contract: Contract, source: Payment.Source, day: date, amount: int, **more: object
) -> Payment:
    """Unsaved, for `record`."""
    facts = {"reference": uuid4().hex, "counted_date": day} | more
    retailer_id = contract.customer.retailer_id
    return Payment(
        retailer_id=retailer_id, contract=contract, source=source, date=day, amount=amount, **facts
    )


@transaction.atomic
def record(payments: Sequence[Payment], on: date) -> None:
    """One with no contract goes to suspense."""
    matched = [Paid(p.contract_id, p.counted_date, p.amount) for p in payments if p.contract_id]
    lock_contracts(paid.contract_id for paid in matched)
    prefer_indexes()
    present = Holder.objects.filter(contract__in=[p.contract_id for p in matched], until_date=None)
    holders = dict(present.values_list("contract", "pk"))
    for payment, pk in zip(payments, reserve_ids(Payment, len(payments)), strict=True):
        payment.pk, payment.holder_id = pk, holders.get(payment.contract_id)
    copy_rows(Payment, _COLUMNS, [[getattr(p, name) for name in _COLUMNS] for p in payments])
    post(_posting(payment, payment.date) for payment in payments)
    if matched:
        settle_payments(matched, on)
        _recover_write_offs((p.contract_id for p in payments if p.contract_id and p.is_money), on)


@transaction.atomic
def reverse(payment: Payment, on: date) -> None:
    """The money did not stay, or a write-off is taken back."""
    payment = _locked(payment)
    if payment.source == Payment.Source.DEPOSIT:
        raise Problem(gettext_noop("An applied deposit cannot be reversed. Top the deposit up."))
    payment.reversed_date = on
    payment.save()
    post([_posting(payment, on).reversed_as(Event.PAYMENT_REVERSAL)])
    _resettle(on, payment.contract_id)


@transaction.atomic
def assign(payment: Payment, contract: Contract, on: date) -> None:
    """Out of suspense, or away from the wrong customer. It counts from the day it was paid."""
    payment = _locked(payment, contract.pk)
    if not payment.is_money or payment.contract_id == contract.pk:
        raise Problem(gettext_noop("This payment cannot be moved there."))
    before, taken_back = (
        payment.contract_id,
        _posting(payment, on).reversed_as(Event.PAYMENT_REVERSAL),
    )
    payment.contract, payment.retailer_id = contract, contract.customer.retailer_id
    payment.holder = contract.holder
    payment.save()
    post([taken_back, _posting(payment, on)])
    _resettle(on, before, contract.pk)
    _recover_write_offs([contract.pk], on)


@transaction.atomic
def excuse(payment: Payment, on: date) -> None:
    """The retailer's own delay waives interest and the surcharge."""
    payment = _locked(payment)
    payment.excused = True
    payment.save()
    _resettle(on, payment.contract_id)


@transaction.atomic
def write_off(contract: Contract, amount: int, on: date) -> None:
    lock_contracts([contract.pk])
    owed = amount_owed(contract)
    if not 0 < amount <= owed:
        raise Problem(
            gettext_noop("Only what is owed can be written off: %(yen)s yen."), yen=max(owed, 0)
        )
    record([payment_for(contract, Payment.Source.WRITE_OFF, on, amount, excused=True)], on)


def _recover_write_offs(contract_ids: Iterable[int], on: date) -> None:
    """Money for a debt that was written off pays that debt. It is no credit."""
    for written in write_offs(in_credit(contract_ids)).order_by("pk"):
        assert written.contract
        if (credit := -amount_owed(written.contract)) > 0:
            if (rest := written.amount - credit) > 0:
                source = Payment.Source.WRITE_OFF
                record([payment_for(written.contract, source, on, rest, excused=True)], on)
            reverse(written, on)


def amount_owed(contract: Contract) -> int:
    """Negative when the customer is in credit."""
    return int(contract.open_items.aggregate(owed=Sum("amount", default=0))["owed"])


def _locked(payment: Payment, *other_contract_ids: int) -> Payment:
    lock_contracts(filter(None, [payment.contract_id, *other_contract_ids]))
    fresh = Payment.objects.select_for_update().get(pk=payment.pk)
    if fresh.reversed_date or fresh.contract_id != payment.contract_id:
        raise Problem(gettext_noop("This payment has already been reversed or moved."))
    return fresh


def _resettle(on: date, *contract_ids: int | None) -> None:
    resettle([pk for pk in contract_ids if pk], on)


def _posting(payment: Payment, day: date) -> Posting:
    debit = _DEBITED.get(payment.source, Account.CASH)
    credit = Account.RECEIVABLE if payment.contract_id else Account.SUSPENSE
    owner = payment.retailer_id, payment.contract_id
    return Posting(*owner, day, Event.PAYMENT.value, debit.value, credit.value, payment.amount)
