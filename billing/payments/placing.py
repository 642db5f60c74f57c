"""Puts money on a contract, whole or in part. The caller locks first, and settles afterwards."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date

from django.db.models import QuerySet

from billing.books.ledger import LedgerAccount
from billing.books.money.payments import Payment
from billing.books.money.postings import arrival, departure
from billing.books.posting import post
from billing.receivables.ways_to_pay import unsettled
from contracts.models import Retailer
from core.calendar import DAY
from core.db import array, fetch

# The payer is whoever held the contract on the day of payment.
_ARRIVALS = """
SELECT h.id, cu.retailer_id, coalesce((
           SELECT sequence FROM billing_bill WHERE contract_id = new.id
           ORDER BY sequence DESC LIMIT 1
       ), 0),
       EXISTS (SELECT FROM billing_openitem WHERE contract_id = new.id AND due_date IS NOT NULL
               AND least(free_date, due_date) < new.counted OFFSET 0)
FROM unnest(%s::bigint[], %s::date[], %s::date[]) WITH ORDINALITY AS new (id, day, counted, n),
LATERAL (
    SELECT id, customer_id FROM contracts_holder WHERE contract_id = new.id
    AND coalesce(until_date > new.day, true) ORDER BY id LIMIT 1
) h JOIN contracts_customer cu ON cu.id = h.customer_id ORDER BY new.n
"""
_COLLECTED = Payment.Source.DEBIT, Payment.Source.CARD


def place(payments: Sequence[Payment], on: date) -> None:
    """Notes on each what must outlast today: who paid, which bills there were, and whose delay."""
    matched = [payment for payment in payments if payment.contract_id]
    params = [
        array(payment.contract_id or 0 for payment in matched),
        array(map(_payers_day, matched)),
        array(payment.counted_date for payment in matched),
    ]
    late = []
    for payment, row in zip(matched, fetch(_ARRIVALS, params) if matched else (), strict=True):
        holder_id, payment.retailer_id, last_sequence, may_be_ours = row
        payment.holder_id = payment.holder_id or holder_id
        if payment.last_sequence is None:
            payment.last_sequence = last_sequence
        if may_be_ours:
            late.append(payment)
    first_excused: dict[int | None, date] = {}
    for each in unsettled({p.contract_id or 0 for p in late}, on) if late else ():
        if each.is_excused and not each.owed.is_fee:
            # By its first day, since a correction may move its last.
            pk, start = each.owed.contract_id, each.owed.period_start
            first_excused[pk] = min(start, first_excused.get(pk, start))
    for payment in late:
        payment.excused_from = first_excused.get(payment.contract_id)


def _payers_day(payment: Payment) -> date:
    """Money sent on the very day of a name change was sent before the newcomer had any bill."""
    is_from_a_file = payment.supply_point or payment.source == Payment.Source.STORE
    return payment.date - DAY if is_from_a_file else payment.date


def move(
    payment: Payment, amount: int, contract_id: int, on: date, *, by_terms: bool = False
) -> Payment:
    """Returns what arrives: the payment itself, or a new part of it."""
    leaving = departure(payment, on)._replace(amount=amount)
    part = payment
    if amount < payment.amount:
        part = copy(payment)
        part.pk, part._state.adding = None, True
        part.split_from_id = payment.split_from_id if payment.split_by_terms else payment.pk
        part.split_by_terms = by_terms
        payment.amount -= amount
        payment.save(update_fields=["amount"])
    part.contract_id, part.amount = contract_id, amount
    part.holder_id = part.last_sequence = part.excused_from = part.fee_bill_id = None
    part.via_agency = False
    # Collecting one contract's bill late excuses nothing on another.
    part.excused = part.excused and part.source not in _COLLECTED
    place([part], on)
    part.save()
    entries = leaving, arrival(part, on)
    if part.source == Payment.Source.DEPOSIT:
        # It has already left the deposit, which stays with its own contract.
        entries = (
            entries[0]._replace(credit=LedgerAccount.CASH),
            entries[1]._replace(debit=LedgerAccount.CASH),
        )
    post(entries)
    return part


def parts_of(payment: Payment) -> QuerySet[Payment]:
    """The payment, with any others that it was split from or into."""
    return with_parts([payment.reference], payment.source).filter(date=payment.date)


def with_parts(references: Iterable[str], source: str) -> QuerySet[Payment]:
    """Payments, and every part that was split from them."""
    same = Payment.objects.filter(reference__in=set(references), source=source).values("pk")
    # Each half has an index of its own.
    halves = same.filter(split_from=None).union(same.exclude(split_from=None), all=True)
    return Payment.objects.filter(pk__in=halves)


def sole_retailer_id() -> int | None:
    found = list(Retailer.objects.values_list("pk", flat=True)[:2])
    return found[0] if len(found) == 1 else None
