"""Refunds that go back to the card that paid."""

from contextlib import suppress
from datetime import date

from django.db import transaction

from billing.clearance.asking import why_not
from billing.clearance.money import PayOut
from billing.payments.cards.gateway import Gateway, NoAnswer, Refused
from billing.payments.cards.models import CardCharge
from billing.payments.models import Method, Payment, Refund
from billing.payments.refunds import cancel_refund, mark_paid
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop


def card_destination(contract: Contract, amount: int) -> dict[str, str]:
    """The latest payment that has enough left in it, by a card that the holder still uses."""
    earlier = contract.refunds.filter(way=Refund.Way.CARD).exclude(status=Refund.Status.CANCELLED)
    in_use = CardCharge.objects.filter(
        contract__customer=contract.customer_id, method__status=Method.Status.ACTIVE
    )
    paid = contract.payments.filter(
        source=Payment.Source.CARD, reversed_date=None, reference__in=in_use.values("intent_id")
    )
    for payment in paid.order_by("-pk"):
        taken = sum(r.amount for r in earlier if r.details["intent"] == payment.reference)
        if payment.amount - taken >= amount:
            return {"intent": payment.reference}
    raise Problem(
        gettext_noop("No payment by the card now in use is large enough. Refund it another way.")
    )


def send_card_refunds(on: date) -> None:
    gateway = Gateway()
    for refund in Refund.objects.filter(way=Refund.Way.CARD, status=Refund.Status.ORDERED):
        intent, key = (
            refund.details["intent"],
            f"refund-{refund.pk}-{refund.created_at:%Y%m%d%H%M%S}",
        )
        with suppress(NoAnswer):
            try:
                if _clear_to_send(refund, on):
                    status = gateway.refund(intent, refund.amount, key)
                else:
                    # An earlier try may have gone through, with its answer lost.
                    status = gateway.refund_status(intent, key) or "canceled"
            except Refused:
                status = "failed"
            if status == "succeeded":
                mark_paid([refund], on)
            elif status in ("failed", "canceled"):
                with suppress(Problem):
                    cancel_refund(refund, on)


@transaction.atomic
def _clear_to_send(refund: Refund, on: date) -> bool:
    lock_contracts([refund.contract_id])
    ordered = Refund.objects.filter(pk=refund.pk, status=Refund.Status.ORDERED)
    return why_not(PayOut(refund), on) is None and bool(ordered.update(sent_date=on))
