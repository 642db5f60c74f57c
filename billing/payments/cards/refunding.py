"""Refunds that go back to the card that paid."""

from contextlib import suppress
from datetime import date

from billing.payments.cards.gateway import Gateway, NoAnswer, Refused
from billing.payments.models import Payment, Refund
from billing.payments.refunds import cancel_refund, mark_paid
from contracts.models import Contract
from core.problems import Problem, gettext_noop


def card_destination(contract: Contract, amount: int) -> dict[str, str]:
    """The latest card payment that has enough left in it."""
    earlier = contract.refunds.filter(way=Refund.Way.CARD).exclude(status=Refund.Status.CANCELLED)
    for payment in contract.payments.filter(
        source=Payment.Source.CARD, reversed_date=None
    ).order_by("-pk"):
        taken = sum(r.amount for r in earlier if r.details["intent"] == payment.reference)
        if payment.amount - taken >= amount:
            return {"intent": payment.reference}
    raise Problem(gettext_noop("No card payment is large enough. Refund it another way."))


def send_card_refunds(on: date) -> None:
    gateway = Gateway()
    for refund in Refund.objects.filter(way=Refund.Way.CARD, status=Refund.Status.ORDERED):
        key = f"refund-{refund.pk}-{refund.created_at:%Y%m%d%H%M%S}"
        with suppress(NoAnswer):
            try:
                status = gateway.refund(refund.details["intent"], refund.amount, key)
            except Refused:
                status = "failed"
            if status == "succeeded":
                mark_paid([refund], on)
            elif status in ("failed", "canceled"):
                cancel_refund(refund, on)
