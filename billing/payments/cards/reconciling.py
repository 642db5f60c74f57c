"""Holding the books against Stripe's own lists, both ways. It only reads from Stripe."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone

from billing.books.money.card_charges import CardCharge, CardReconciliation
from billing.books.money.payments import Payment, Refund
from billing.payments.cards import differences
from billing.payments.cards.answers import KEY, CardRefund, Listed, State
from billing.payments.cards.coverage import PAYMENTS_CHANGE, covered_until
from billing.payments.cards.differences import Kind
from billing.payments.cards.gateway import Gateway, Unknown, is_available
from billing.payments.cards.outcomes import record_outcome
from billing.payments.cards.recovering import recover
from billing.payments.cards.returning import follow_dispute, follow_refund, is_same, key_of
from billing.payments.cards.turns import Turns
from core.batches import batched
from core.problems import Problem, gettext_noop

# How long after it was made each can still change: a refund that the issuer sends back, and a
# dispute with its appeal.
_REFUNDS_CHANGE = timedelta(days=60)
_DISPUTES_CHANGE = timedelta(days=400)
_BLOCK = 1000


def reconcile_cards(on: date, since: date | None = None) -> CardReconciliation:
    """The day's work, which may run during a pause. By default it goes on from the last one."""
    if not is_available():
        raise Problem(gettext_noop("Stripe's keys are not set, so there is nothing to reconcile."))
    gateway, today = Gateway(), min(on, timezone.localdate())
    covered = covered_until(today)
    since = since or covered - PAYMENTS_CHANGE
    intents = gateway.intents_since(since)
    refunds = gateway.refunds_since(since - _REFUNDS_CHANGE)
    disputes = gateway.disputes_since(since - _DISPUTES_CHANGE)
    run, turns = CardReconciliation.objects.create(date=today, since_date=since), Turns(gateway)
    for block in batched(intents, _BLOCK):
        rows = CardCharge.objects.filter(intent_id__in=[each.id for each in block])
        charges = {charge.intent_id: charge for charge in rows}
        for found in block:
            with turns.of(charges.get(found.id, run)):
                _compare(found, charges.get(found.id), on, gateway)
    for made in refunds:
        with turns.of(run):
            follow_refund(made, on)
    for dispute in disputes:
        with turns.of(run):
            follow_dispute(dispute, on)
    _check_charges(intents, since, on, gateway, turns)
    _check_refunds(refunds, since, on, gateway, turns)
    _check_reversals(since, on, gateway, turns)
    # One that starts too late leaves a gap, so the next must not go on from it.
    run.is_complete = since <= covered and not turns.failed
    run.save()
    return run


def follow(charge: CardCharge, on: date, gateway: Gateway) -> None:
    """All that Stripe has about one charge."""
    try:
        intent = record_outcome(charge, gateway.look_up(charge.intent_id), on)
    except Unknown:
        differences.note_unknown(charge, on)
        return
    if intent.state is State.SUCCEEDED:
        for made in gateway.refunds_of(intent.id):
            follow_refund(made, on)
        for dispute in gateway.disputes_of(intent.id):
            follow_dispute(dispute, on)


def _compare(found: Listed, charge: CardCharge | None, on: date, gateway: Gateway) -> None:
    is_paid = found.state is State.SUCCEEDED
    if charge is None:
        if is_paid and KEY in found.metadata:
            recover(found, on, gateway)
        elif is_paid:
            differences.note(Kind.NOT_OURS, found.id, found.amount, None, on)
        return
    is_recorded = charge.status == CardCharge.Status.SUCCEEDED
    if is_paid != is_recorded or charge.awaits_settlement:
        # The list may be older than the row, so Stripe is asked again.
        intent = record_outcome(charge, gateway.look_up(found.id), on)
        is_paid = intent.state is State.SUCCEEDED
    if (is_recorded and not is_paid) or (is_paid and found.amount != charge.amount):
        differences.note(Kind.MISMATCH, found.id, found.amount, charge, on)


def _check_charges(
    listed: Sequence[Listed], since: date, on: date, gateway: Gateway, turns: Turns
) -> None:
    """Ours that Stripe's list did not have."""
    seen = {each.id for each in listed}
    lately = Q(status=CardCharge.Status.SUCCEEDED, decided_date__gte=since)
    unfinished = Q(status__in=CardCharge.OPEN) | Q(awaits_settlement=True)
    for charge in CardCharge.objects.filter(lately | unfinished).exclude(intent_id=""):
        if charge.intent_id not in seen:
            with turns.of(charge):
                follow(charge, on, gateway)


def _check_refunds(
    listed: Sequence[CardRefund], since: date, on: date, gateway: Gateway, turns: Turns
) -> None:
    paid = Refund.objects.filter(
        way=Refund.Way.CARD, status=Refund.Status.PAID, sent_date__gte=since
    )
    seen = {made.key for made in listed}
    for refund in paid.exclude(details__has_key="returned_by"):
        if key_of(refund) in seen:
            continue
        with turns.of(refund):
            intent_id = refund.details["intent"]
            if not any(is_same(refund, made) for made in _refunds_of(intent_id, gateway)):
                charge = CardCharge.objects.filter(intent_id=intent_id).first()
                differences.note(Kind.MISMATCH, key_of(refund), refund.amount, charge, on)


def _check_reversals(since: date, on: date, gateway: Gateway, turns: Turns) -> None:
    """Staff have taken a card's payment out of the books, and Stripe may still hold the money."""
    undone = Payment.objects.filter(source=Payment.Source.CARD, reversed_date__gte=since)
    for charge in CardCharge.objects.filter(intent_id__in=undone.values("reference")):
        with turns.of(charge):
            back = [each for each in _refunds_of(charge.intent_id, gateway) if not each.has_failed]
            yen = sum(each.amount for each in back)
            with suppress(Unknown):
                yen += sum(d.amount for d in gateway.disputes_of(charge.intent_id) if d.is_lost)
            if yen < charge.amount:
                differences.note(Kind.MISMATCH, charge.intent_id, charge.amount - yen, charge, on)


def _refunds_of(intent_id: str, gateway: Gateway) -> list[CardRefund]:
    try:
        return gateway.refunds_of(intent_id)
    except Unknown:
        return []
