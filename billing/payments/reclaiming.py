"""A payment is taken away after some of it was refunded. Bills that were paid stay paid."""

from datetime import date
from uuid import uuid4

from django.db.models import Max, Sum

from billing.bills.bases import basis_ids
from billing.bills.models import BILL_READY
from billing.bills.sums import bill_for_sum
from billing.ledger.models import Account, Event
from billing.ledger.posting import Posting, post
from billing.payments.models import Payment, Refund
from billing.payments.postings import arrival, undo_refund
from billing.rating.dates import dates_from
from billing.rating.tariff import without_fuel
from billing.rating.working import Kind, step
from billing.receivables.models import Addition
from billing.receivables.working_out import load_books
from contracts.editions import terms_of
from contracts.models import Contract
from core.models import Message


def reclaim_refunds(contract_id: int, lost: int, on: date) -> None:
    """`lost` yen has just left the contract. The caller holds its lock, and settles afterwards."""
    refunds = Refund.objects.filter(contract=contract_id).exclude(status=Refund.Status.CANCELLED)
    billed = 0
    for refund in refunds.select_related("contract__customer").order_by("date", "pk"):
        short = min(lost, refund.amount - refund.reclaimed, _uncovered(refund))
        if short <= 0:
            continue
        if refund.status == Refund.Status.ORDERED and refund.sent_date is None:
            undo_refund(refund, on)
        else:
            _stand_in(refund, short, on)
            billed += short
        lost -= short
    if billed:
        _bill(Contract.objects.get(pk=contract_id), billed, on)


def _uncovered(refund: Refund) -> int:
    """How far the money that had come by its day falls short of what was billed or refunded."""
    contract, day = refund.contract, refund.date
    (books,) = load_books([contract.pk])
    billed = sum(part.total for parts in books.bills for part in parts if part.issued <= day)
    earlier = contract.refunds.filter(date__lte=day, pk__lte=refund.pk)
    refunded = earlier.exclude(status=Refund.Status.CANCELLED).aggregate(yen=Sum("amount"))["yen"]
    paid = contract.payments.filter(reversed_date=None, date__lte=day)
    return int(billed + refunded - paid.aggregate(yen=Sum("amount", default=0))["yen"])


def _stand_in(refund: Refund, yen: int, on: date) -> None:
    """It takes the lost money's place under the refund, which would otherwise reopen old bills."""
    refund.reclaimed += yen
    refund.save()
    stand_in = Payment.objects.create(
        retailer_id=refund.contract.customer.retailer_id,
        contract_id=refund.contract_id,
        holder_id=refund.holder_id,
        source=Payment.Source.RECLAIMED,
        reference=uuid4().hex,
        date=refund.date,
        counted_date=refund.date,
        amount=yen,
        last_sequence=0,
    )
    post([arrival(stand_in, on)])


def _bill(contract: Contract, yen: int, on: date) -> None:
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
    owner, sides = (customer.retailer_id, contract.pk), (Account.RECEIVABLE, Account.RECLAIMED)
    post([Posting(*owner, on, Event.BILL, *sides, yen, bill.pk)])
    if customer.email and customer.mails_bills:
        Message.objects.create(topic=BILL_READY, recipient=customer.email, payload=str(bill.pk))
