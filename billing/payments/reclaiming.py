"""A payment is taken away after we refunded or used it in error. Paid bills stay paid."""

from collections.abc import Sequence
from datetime import date, timedelta
from uuid import uuid4

from django.db.models import Max, Sum

from billing.books.bases import basis_ids
from billing.books.bills import BILL_READY, Bill
from billing.books.ledger import Event, LedgerAccount
from billing.books.money.payments import Payment, Refund
from billing.books.money.postings import arrival, undo_refund
from billing.books.open_items import Addition
from billing.books.posting import Posting, post
from billing.books.replay import load_books
from billing.books.sums import bill_for_sum
from billing.rating.dates import dates_from
from billing.rating.steps import Kind, step
from billing.rating.tariff import without_fuel
from contracts.editions import terms_of
from contracts.models import Contract
from core.models import Message

# Put right this soon, a misposting has kept nobody from paying, and their bill simply reopens.
_TIME_TO_MISLEAD = timedelta(days=7)


def reclaim(contract: Contract, left: Sequence[Payment], on: date, *, was_anothers: bool) -> None:
    """What has just left the contract. The caller holds its lock, and settles afterwards."""
    lost, billed, first = sum(part.amount for part in left), 0, left[0]
    refunds = contract.refunds.exclude(status=Refund.Status.CANCELLED)
    for refund in refunds.order_by("date", "pk"):
        short = min(lost, refund.amount - refund.reclaimed, _uncovered(refund))
        if short <= 0:
            continue
        if refund.status == Refund.Status.ORDERED and refund.sent_date is None:
            undo_refund(refund, on)
            lost -= min(lost, refund.amount)
            continue
        refund.reclaimed += short
        refund.save()
        _stand_in(first, refund.holder_id, refund.date, short, on)
        lost, billed = lost - short, billed + short
    # The open items are still those from before it left.
    used = lost + sum(contract.open_items.filter(amount__lt=0).values_list("amount", flat=True))
    if was_anothers and used > 0 and on - first.date > _TIME_TO_MISLEAD:
        _stand_in(first, first.holder_id, first.counted_date, used, on)
        billed += used
    if billed:
        _bill(contract, billed, on)


def bill_back(refund: Refund, lost: Payment, yen: int, on: date) -> Bill:
    """For a refund that has left with no credit behind it. The caller locks and settles."""
    refund.reclaimed += yen
    refund.save()
    _stand_in(lost, refund.holder_id, refund.date, yen, on)
    return _bill(refund.contract, yen, on)


def _uncovered(refund: Refund) -> int:
    """How far the money that had come by its day falls short of what was billed or refunded."""
    contract, day = refund.contract, refund.date
    (books,) = load_books([contract.pk])
    billed = sum(part.total for parts in books.bills for part in parts if part.issued <= day)
    earlier = contract.refunds.filter(date__lte=day, pk__lte=refund.pk)
    refunded = earlier.exclude(status=Refund.Status.CANCELLED).aggregate(yen=Sum("amount"))["yen"]
    paid = contract.payments.filter(reversed_date=None, date__lte=day)
    return int(billed + refunded - paid.aggregate(yen=Sum("amount", default=0))["yen"])


def _stand_in(lost: Payment, holder_id: int | None, day: date, yen: int, on: date) -> None:
    """It takes the lost money's place, which would otherwise reopen old bills."""
    stand_in = Payment.objects.create(
        retailer_id=lost.retailer_id,
        contract_id=lost.contract_id,
        holder_id=holder_id,
        source=Payment.Source.RECLAIMED,
        reference=uuid4().hex,
        date=day,
        counted_date=day,
        amount=yen,
        excused=True,
        last_sequence=lost.last_sequence,
    )
    post([arrival(stand_in, on)])


def _bill(contract: Contract, yen: int, on: date) -> Bill:
    edition = terms_of(contract, on)
    tariff, customer = without_fuel(edition, contract.plan, on), contract.customer
    bill = bill_for_sum(
        contract,
        Addition.Kind.RECLAIMED,
        yen,
        dates_from(step(Kind.OBLIGATION_ON_ISSUE, "", on), edition),
        edition,
        charge=0,
        charge_tax=0,
        basis_id=basis_ids([tariff])[tariff],
        sequence=contract.bills.aggregate(last=Max("sequence", default=0))["last"] + 1,
        issue_date=on,
    )
    bill.save()
    owner, sides = (
        (customer.retailer_id, contract.pk),
        (LedgerAccount.RECEIVABLE, LedgerAccount.RECLAIMED),
    )
    post([Posting(*owner, on, Event.BILL, *sides, yen, bill.pk)])
    if customer.email and customer.mails_bills:
        Message.objects.create(topic=BILL_READY, recipient=customer.email, payload=str(bill.pk))
    return bill
