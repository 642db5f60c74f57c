"""Payments, their reversal, and write-offs. Each takes the lock that a stop's approval takes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from uuid import uuid4

from django.db import transaction
from django.db.models import F, Sum

from billing.books.money.bank_files import CANCELLED
from billing.books.money.payments import Payment, Refund
from billing.books.money.postings import arrival, departure
from billing.books.open_items import Addition
from billing.books.posting import post
from billing.payments.agency_fees import take_back_agencys_fee
from billing.payments.debit_answers import answer_debits
from billing.payments.placing import move, parts_of, place
from billing.payments.pooling import Pool, lock_with_pools, spread
from billing.payments.reclaiming import reclaim
from billing.receivables.clearance.second_person import Matter, need_second_person
from billing.receivables.settling import Paid, resettle, settle_payments
from contracts.locks import lock_contracts
from contracts.models import Contract
from contracts.models.holders import name_holders
from core.bulk import insert_rows
from core.db import prefer_indexes
from core.problems import Problem, gettext_noop

# Someone else tells us the day of these.
_REPORTED = Payment.Source.TRANSFER, Payment.Source.STORE, Payment.Source.DEBIT
_WITHOUT_MONEY: dict[str, str] = {
    Payment.Source.WRITE_OFF: gettext_noop("Write off"),
    Payment.Source.OPENING: gettext_noop("Credit from an earlier system"),
}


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
    """One with no contract goes to suspense. One that is dated after `on` waits for its day."""
    prefer_indexes()
    pools = lock_with_pools({p.contract_id for p in payments if p.contract_id}, on)
    _set_aside([p for p in payments if p.date > on and p.source in _REPORTED])
    place(payments, on)
    need_second_person(_matters(payments))
    insert_rows(payments)
    _count([payment for payment in payments if not payment.is_ahead], pools, on)


def _matters(payments: Sequence[Payment]) -> Iterator[Matter]:
    for each in payments:
        what = _WITHOUT_MONEY.get(each.source)
        if each.excused and each.source == Payment.Source.TRANSFER:
            what = gettext_noop("A payment that is to bear no late amount")
        if what:
            yield Matter(what, each.amount, each.holder_id, each.retailer_id)


def _set_aside(early: Sequence[Payment]) -> None:
    name_holders(early)
    for payment in early:
        payment.expected_from_id = payment.holder_id
        payment.is_ahead, payment.contract_id, payment.holder_id = True, None, None


@transaction.atomic
def admit(payments: Sequence[Payment], on: date) -> None:
    """Their day has come. The caller has locked them, and loaded `expected_from`."""
    for payment in payments:
        payment.is_ahead = False
        if payer := payment.expected_from:
            payment.contract_id, payment.holder_id = payer.contract_id, payer.pk
    pools = lock_with_pools({p.contract_id for p in payments if p.contract_id}, on)
    place(payments, on)
    placed = "is_ahead contract holder retailer last_sequence excused_from".split()
    Payment.objects.bulk_update(payments, placed, batch_size=500)
    _count(payments, pools, on)


def _count(payments: Sequence[Payment], pools: set[Pool], on: date) -> None:
    post(arrival(payment, payment.date) for payment in payments)
    moved = spread(payments, pools, on)
    stayed = (p for p in payments if p.contract_id not in moved)
    if paid := [Paid(p.contract_id, p.counted_date, p.amount) for p in stayed if p.contract_id]:
        settle_payments(paid, on)
    _resettle(on, *moved)


@transaction.atomic
def reverse(payment: Payment, on: date) -> None:
    """The money did not stay, or a write-off is taken back. A split payment goes back whole."""
    parts = _locked_parts(payment)
    if payment.source == Payment.Source.DEPOSIT:
        raise Problem(gettext_noop("An applied deposit cannot be reversed. Top the deposit up."))
    if payment.source in (Payment.Source.RECLAIMED, Payment.Source.CREDIT):
        raise Problem(gettext_noop("This was not paid by anyone, so it cannot be reversed."))
    _check_has_not_gone_back(payment)
    for part in parts:
        part.reversed_date = on
        part.save()
    if parts[0].is_ahead:
        answer_debits(parts, CANCELLED)
        return
    post(departure(part, on) for part in parts)
    _after_leaving([part for part in parts if part.is_money], None, on)
    _resettle(on, *(part.contract_id for part in parts))


@transaction.atomic
def assign(payment: Payment, contract: Contract, on: date) -> None:
    """Out of suspense, or away from the wrong customer. It counts from the day it was paid."""
    pools = lock_with_pools({contract.pk}, on)
    parts = _locked_parts(payment)
    _check_can_move(payment, contract)
    # What the terms spread over the wrong customer's contracts goes with it.
    head = payment.split_from_id if payment.split_by_terms else payment.pk
    together = [p for p in parts if head == (p.split_from_id if p.split_by_terms else p.pk)]
    left = [copy(part) for part in together if part.contract_id != contract.pk]
    arrived = [
        move(part, part.amount, contract.pk, on)
        for part in together
        if part.contract_id != contract.pk
    ]
    # Within one customer's contracts, where staff put it is where it stays.
    is_theirs = any(payment.contract_id in pool for pool in pools)
    moved = set() if is_theirs else spread(arrived, pools, on)
    _after_leaving(left, contract, on)
    _resettle(on, contract.pk, *moved, *(part.contract_id for part in left))


@transaction.atomic
def split(payment: Payment, amount: int, contract: Contract, on: date) -> Payment:
    """Gives part of a payment to another contract, and returns that part. The rest stays."""
    lock_contracts(filter(None, [payment.contract_id, contract.pk]))
    payment = _locked(payment)
    _check_can_move(payment, contract)
    if not 0 < amount <= payment.amount:
        raise Problem(gettext_noop("The payment is only %(yen)s yen."), yen=payment.amount)
    left = copy(payment)
    left.amount = amount
    part = move(payment, amount, contract.pk, on)
    _after_leaving([left], contract, on)
    _resettle(on, left.contract_id, contract.pk)
    return part


def _check_can_move(payment: Payment, contract: Contract) -> None:
    if payment.is_ahead:
        raise Problem(gettext_noop("Its day has not come. If the date is wrong, reverse it."))
    if not payment.is_money or payment.contract_id == contract.pk:
        raise Problem(gettext_noop("This payment cannot be moved there."))
    _check_has_not_gone_back(payment)
    if payment.excused:
        # Its excuse goes with it, to a holder whom the second person has not seen.
        arriving = copy(payment)
        arriving.holder_id = contract.holder.pk
        need_second_person(_matters([arriving]))


def _check_has_not_gone_back(payment: Payment) -> None:
    """A lost dispute or a refund in the dashboard has been charged to the payer once already."""
    if payment.source != Payment.Source.CARD:
        return
    returned = Refund.objects.filter(
        status=Refund.Status.PAID, details__intent=payment.reference, details__has_key="returned_by"
    )
    if returned.exists():
        raise Problem(
            gettext_noop(
                "Money from this payment has already gone back to the card, and the books show it."
                " Reversing or moving the payment would charge the customer twice."
            )
        )


def _after_leaving(left: Sequence[Payment], to: Contract | None, on: date) -> None:
    """`left` is the money as it was, before it bounced or was given `to` another contract."""
    by_contract = defaultdict(list)
    for part in left:
        if part.contract_id:
            by_contract[part.contract_id].append(part)
    for contract in Contract.objects.filter(pk__in=by_contract).order_by("pk"):
        parts = by_contract[contract.pk]
        if any(part.via_agency for part in parts):
            take_back_agencys_fee(contract.pk, on)
        was_anothers = to is not None and to.customer_id != contract.customer_id
        reclaim(contract, parts, on, was_anothers=was_anothers)


@transaction.atomic
def excuse(payment: Payment, on: date) -> None:
    """The retailer's own delay waives interest and the surcharge."""
    payment = _locked(payment)
    before = _additions(payment)
    payment.excused = True
    payment.save()
    _resettle(on, payment.contract_id)
    what, waived = gettext_noop("Late amounts waived"), before - _additions(payment)
    need_second_person([Matter(what, waived, payment.holder_id, payment.retailer_id)])


def _additions(payment: Payment) -> int:
    own = Addition.objects.filter(contract=payment.contract_id or 0)
    return int(own.aggregate(yen=Sum(F("amount") - F("reduced"), default=0))["yen"])


@transaction.atomic
def write_off(contract: Contract, amount: int, on: date) -> None:
    lock_with_pools({contract.pk}, on)
    owed = amount_owed(contract)
    if not 0 < amount <= owed:
        raise Problem(
            gettext_noop("Only what is owed can be written off: %(yen)s yen."), yen=max(owed, 0)
        )
    record([payment_for(contract, Payment.Source.WRITE_OFF, on, amount, excused=True)], on)


def amount_owed(contract: Contract) -> int:
    """Negative when the customer is in credit."""
    return int(contract.open_items.aggregate(owed=Sum("amount", default=0))["owed"])


def _locked(payment: Payment) -> Payment:
    return next(part for part in _locked_parts(payment) if part.pk == payment.pk)


def _locked_parts(payment: Payment) -> list[Payment]:
    """The payment as it is now, with any others that it was split from or into."""
    parts = parts_of(payment)
    lock_contracts(filter(None, parts.values_list("contract", flat=True)))
    found = list(parts.select_for_update().order_by("pk"))
    fresh = next(part for part in found if part.pk == payment.pk)
    if fresh.reversed_date or fresh.contract_id != payment.contract_id:
        raise Problem(gettext_noop("This payment has already been reversed or moved."))
    return found


def _resettle(on: date, *contract_ids: int | None) -> None:
    if touched := sorted({pk for pk in contract_ids if pk}):
        resettle(touched, on)
