"""Refunds that go back to the card that paid."""

from contextlib import suppress
from datetime import date

from django.db import transaction

from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Method, Payment, Refund
from billing.payments.cards import differences
from billing.payments.cards.gateway import Gateway, Refused
from billing.payments.cards.returning import follow_refund, is_same, key_of
from billing.payments.cards.turns import Turns
from billing.payments.clearance import PayOut
from billing.payments.refunds import cancel_refund
from billing.receivables.clearance.asking import why_not
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.pause import refuse_if_paused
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
    refuse_if_paused()
    gateway = Gateway()
    turns = Turns(gateway)
    ordered = Refund.objects.filter(way=Refund.Way.CARD, status=Refund.Status.ORDERED)
    for refund in ordered.order_by("pk"):
        with turns.of(refund):
            _send(refund, on, gateway)


def _send(refund: Refund, on: date, gateway: Gateway) -> None:
    may_have_gone = refund.sent_date is not None
    try:
        # An earlier try may have gone through, with its answer lost or before a restore.
        if _follow(refund, on, gateway):
            return
        may_have_gone = False
        if not _clear_to_send(refund, on):
            with suppress(Problem):
                cancel_refund(refund, on)
            return
        gateway.refund(refund.details["intent"], refund.amount, key_of(refund))
    except Refused:
        if may_have_gone:
            raise
        _give_up(refund, on)
    else:
        _follow(refund, on, gateway)


def _follow(refund: Refund, on: date, gateway: Gateway) -> bool:
    """Follows every refund of the same payment. Whether this is one of them."""
    found = gateway.refunds_of(refund.details["intent"])
    for made in found:
        follow_refund(made, on)
    return any(is_same(refund, made) for made in found)


@transaction.atomic
def _give_up(refund: Refund, on: date) -> None:
    cancel_refund(refund, on)
    charge = CardCharge.objects.filter(intent_id=refund.details["intent"]).first()
    differences.note(differences.Kind.REFUND_FAILED, key_of(refund), refund.amount, charge, on)


@transaction.atomic
def _clear_to_send(refund: Refund, on: date) -> bool:
    lock_contracts([refund.contract_id])
    ordered = Refund.objects.filter(pk=refund.pk, status=Refund.Status.ORDERED)
    return why_not(PayOut(refund), on) is None and bool(ordered.update(sent_date=on))
