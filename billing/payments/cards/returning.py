"""Following money that goes back to a card: our refunds, those of the dashboard, and disputes."""

from datetime import date

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from billing.books.ledger import LedgerAccount
from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Payment, Refund
from billing.books.money.postings import refund_posting
from billing.books.posting import post
from billing.payments.cards import differences
from billing.payments.cards.answers import CardRefund, Dispute
from billing.payments.cards.differences import Kind
from billing.payments.placing import with_parts
from billing.payments.reclaiming import bill_back
from billing.payments.recording import amount_owed
from billing.payments.refunds import cancel_refund, mark_paid
from billing.receivables.settling import resettle
from contracts.locks import lock_contracts
from core.pause import is_paused


def key_of(refund: Refund) -> str:
    """With its time, since an id can be given out again after a restore."""
    return f"refund-{refund.pk}-{refund.created_at:%Y%m%d%H%M%S}"


def is_same(refund: Refund, made: CardRefund) -> bool:
    return made.key == key_of(refund) or made.id == refund.details.get("returned_by")


@transaction.atomic
def follow_refund(made: CardRefund, on: date) -> None:
    charge = _paid_charge(made.intent_id)
    standing = _standing(charge) if charge else []
    refund = next((each for each in standing if is_same(each, made)), None)
    if made.has_failed:
        if refund:
            cancel_refund(refund, on)
            differences.note(Kind.REFUND_FAILED, made.id, made.amount, charge, on)
    elif refund is None:
        _take_back(Kind.REFUNDED, made.id, made.amount, charge, on)
    elif made.status == "succeeded":
        mark_paid([refund], on)


@transaction.atomic
def follow_dispute(dispute: Dispute, on: date) -> None:
    """The payment stands until the dispute is lost, so that nobody is chased meanwhile."""
    charge, by = _paid_charge(dispute.intent_id), dispute.respond_date
    if dispute.is_lost is None:
        differences.note(Kind.DISPUTED, dispute.id, dispute.amount, charge, on, respond_date=by)
        return
    differences.end(Kind.DISPUTED, on, reference=dispute.id)
    entered = charge and _standing(charge).filter(details__returned_by=dispute.id).first()
    if dispute.is_lost and not entered:
        # A foreign card's dispute can be for more, by the rate of exchange. That is our loss.
        yen = min(dispute.amount, charge.amount) if charge else dispute.amount
        _take_back(Kind.DISPUTE_LOST, dispute.id, yen, charge, on)
    elif entered and not dispute.is_lost:
        cancel_refund(entered, on)
        differences.end(Kind.DISPUTE_LOST, on, reference=dispute.id)


def _paid_charge(intent_id: str) -> CardCharge | None:
    """With its contract locked."""
    paid = CardCharge.objects.filter(intent_id=intent_id, status=CardCharge.Status.SUCCEEDED)
    lock_contracts(paid.values_list("contract", flat=True))
    return paid.first()


def _standing(charge: CardCharge) -> QuerySet[Refund]:
    own = charge.contract.refunds.filter(way=Refund.Way.CARD, details__intent=charge.intent_id)
    return own.exclude(status=Refund.Status.CANCELLED)


def _take_back(kind: Kind, reference: str, yen: int, charge: CardCharge | None, on: date) -> None:
    """It is a refund that has been paid. What no credit covers is owed again, on a new bill."""
    lost = charge and _payment_to_take_from(charge)
    if not (charge and lost) or differences.was_left_to_staff(reference):
        differences.note(Kind.NOT_RECORDED, reference, yen, charge, on)
        return
    contract = charge.contract
    waiting = contract.refunds.filter(status=Refund.Status.ORDERED, sent_date=None, batch=None)
    if is_paused() and sum(each.amount for each in waiting) - amount_owed(contract) < yen:
        # Staff may yet enter again the credit that it gave back, so nobody is billed for it.
        return
    for unsent in waiting:
        if -amount_owed(contract) < yen:
            # It would give the same credit back a second time.
            cancel_refund(unsent, on)
    with translation.override(settings.LANGUAGE_CODE):
        reason = _("A dispute was lost") if kind is Kind.DISPUTE_LOST else _("Refunded at Stripe")
    refund = Refund.objects.create(
        contract=contract,
        holder=contract.holder,
        date=on,
        amount=yen,
        way=Refund.Way.CARD,
        details={"intent": charge.intent_id, "returned_by": reference},
        status=Refund.Status.PAID,
        sent_date=on,
        reason=reason,
    )
    post([refund_posting(refund, on, LedgerAccount.RECEIVABLE, LedgerAccount.CASH)])
    if (uncovered := yen - max(-amount_owed(contract), 0)) > 0:
        # As one of this charge's bills it goes by slip, and is not put to the card unasked.
        charge.bill_ids.append(bill_back(refund, lost, uncovered, on).pk)
        charge.save()
    resettle([contract.pk], on)
    differences.note(kind, reference, yen, charge, on)


def _payment_to_take_from(charge: CardCharge) -> Payment | None:
    """None where a person must say who owes it: it was reversed or moved, or its payer has left."""
    parts = list(with_parts([charge.intent_id], Payment.Source.CARD).order_by("pk"))
    customer_id = charge.contract.customer_id
    is_in_place = all(
        not part.reversed_date and part.contract and part.contract.customer_id == customer_id
        for part in parts
    )
    if not (is_in_place and charge.method.holder.is_present):
        return None
    return next((part for part in parts if part.contract_id == charge.contract_id), None)
