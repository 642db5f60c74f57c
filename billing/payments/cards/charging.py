"""Charging cards. No transaction is open while Stripe is asked."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date
from itertools import groupby

from django.db import transaction

from billing.books.money.card_charges import CALLED_OFF, PLEASE_CONFIRM, CardCharge
from billing.books.money.payments import Method
from billing.books.open_items import OpenItem
from billing.payments import methods
from billing.payments.cards import differences, saving
from billing.payments.cards.answers import Intent, State
from billing.payments.cards.gateway import Gateway, Refused, Unknown
from billing.payments.cards.outcomes import (
    has_waited_enough,
    is_barred,
    is_superseded,
    record_outcome,
)
from billing.payments.cards.reconciling import follow
from billing.payments.cards.recovering import look_for_earlier, purpose_of
from billing.payments.cards.turns import Turns
from billing.receivables.ways_to_pay import LEAST_YEN, Owed, Way, delay_is_ours, ways_to_pay
from contracts.locks import BLOCK_SIZE, lock_contracts
from contracts.models import Contract
from core.failures import in_blocks
from core.pause import refuse_if_paused
from core.problems import Problem, gettext_noop

_NEVER_MADE = Intent("", State.FAILED, "", CALLED_OFF)
_AWAITED = Intent("", State.PROCESSING, "")


def charge_cards(on: date) -> int:
    """The monthly charge, and a look at each undecided one. Returns how many were paid."""
    refuse_if_paused()
    cards = Method.objects.filter(kind=Method.Kind.CARD, status=Method.Status.ACTIVE)
    owing = OpenItem.objects.filter(contract__in=cards.values("contract"), obligation_date__lte=on)
    undecided = CardCharge.objects.filter(status__in=CardCharge.OPEN).order_by("pk")
    gateway, paid, seen = Gateway(), 0, set[int]()
    turns, to_charge = Turns(gateway), set(owing.values_list("contract", flat=True))
    while True:
        in_blocks(Contract, sorted(to_charge), BLOCK_SIZE, lambda ids: _store_charges(ids, on))
        to_charge = set()
        for pk in [pk for pk in undecided.values_list("pk", flat=True) if pk not in seen]:
            seen.add(pk)
            with turns.of(charge := CardCharge.objects.get(pk=pk)):
                is_paid = advance(charge, on, gateway).state is State.SUCCEEDED
                paid += is_paid
                # After an outage, later bills have been waiting behind this charge.
                if is_paid or charge.date < on or is_superseded(charge):
                    to_charge.add(charge.contract_id)
        if not to_charge:
            return paid


def _store_charges(contract_ids: Collection[int], on: date) -> None:
    lock_contracts(contract_ids)
    ways = ways_to_pay(contract_ids, on)
    due = (owed for owed, way in ways if way is Way.CARD and owed.obligation_date <= on)
    groups = (list(group) for _, group in groupby(due, lambda owed: owed.contract_id))
    charges = (_charge(asked, on, customer_present=False) for asked in groups)
    CardCharge.objects.bulk_create(each for each in charges if each.amount >= LEAST_YEN)


def pay_now(contract: Contract, on: date) -> Intent:
    """Everything that is open. A charge that is still undecided is followed up instead."""
    refuse_if_paused()
    for earlier in contract.card_charges.filter(status__in=CardCharge.OPEN):
        if is_barred(earlier, on):
            advance(earlier, on, Gateway())
    with transaction.atomic():
        lock_contracts([contract.pk])
        charge = contract.card_charges.filter(status__in=CardCharge.OPEN).first()
        if charge is None:
            card, owed = methods.current(contract), ways_to_pay([contract.pk], on)
            asked = [each for each, way in owed if way is not Way.UNDER_WAY]
            if not (card and card.kind == Method.Kind.CARD and saving.is_offered(contract, on)):
                raise Problem(gettext_noop("This contract cannot be paid by card."))
            if sum(each.amount for each in asked) < LEAST_YEN:
                raise Problem(gettext_noop("There is nothing that can be paid by card now."))
            charge = _charge(asked, on, customer_present=True)
            charge.save()
        elif not charge.method.holder.is_present:
            raise Problem(gettext_noop("A debit or card result is awaited."))
        contract.card_charges.filter(pk=charge.pk).update(is_unattended=False)
    return advance(charge, on, Gateway(), attended=True)


@transaction.atomic
def take_over(contract: Contract, on: date) -> bool:
    """The customer came to pay, and we failed them. Whether their charge will go on without them.

    One that needs their confirmation asks for it afresh, so that the wait costs them no days.
    """
    lock_contracts([contract.pk])
    undecided = contract.card_charges.filter(status__in=CardCharge.OPEN)
    if (charge := undecided.first()) is None or is_barred(charge, on):
        return False
    return bool(undecided.update(is_unattended=True, status=CardCharge.Status.UNKNOWN))


def _charge(asked: list[Owed], on: date, *, customer_present: bool) -> CardCharge:
    return CardCharge(
        contract_id=asked[0].contract_id,
        method_id=asked[0].method_id or 0,
        bill_ids=[owed.bill_id for owed in asked],
        date=on,
        amount=sum(owed.amount for owed in asked),
        customer_present=customer_present,
        excused=not customer_present and delay_is_ours(asked),
    )


def advance(charge: CardCharge, on: date, gateway: Gateway, *, attended: bool = False) -> Intent:
    """Takes a charge as far as it can go. `attended` is when the customer has just asked for it.

    A failure that is not the card's is raised, and leaves the charge open for another try.
    """
    refuse_if_paused()
    try:
        if not charge.intent_id and (instead := _prepare(charge, on, gateway)):
            return instead
        return _complete(charge, on, gateway, attended=attended)
    except Refused as refusal:
        # A card can be detached in the dashboard, or after a backup that is then restored.
        card_id = charge.method.details.get("card")
        if not isinstance(refusal, Unknown) and (not card_id or gateway.is_attached(card_id)):
            raise
        differences.note_unknown(charge, on)
        return _AWAITED


def _prepare(charge: CardCharge, on: date, gateway: Gateway) -> Intent | None:
    """The intent's id is stored before it is confirmed, so a charge is never simply repeated."""
    if charge.status not in CardCharge.OPEN or is_barred(charge, on):
        return record_outcome(charge, _NEVER_MADE, on)
    if not look_for_earlier(charge, on, gateway):
        return _AWAITED
    charge.refresh_from_db()
    if charge.intent_id:
        return None
    if is_superseded(charge):
        return record_outcome(charge, _NEVER_MADE, on)
    card, key = charge.method.details, str(charge.key)
    made = gateway.prepare(charge.amount, card["customer"], card["card"], key, purpose_of(charge))
    CardCharge.objects.filter(pk=charge.pk, intent_id="").update(intent_id=made)
    charge.refresh_from_db()
    return None


def _complete(charge: CardCharge, on: date, gateway: Gateway, *, attended: bool) -> Intent:
    intent = gateway.look_up(charge.intent_id)
    if intent.state not in (State.NEW, State.NEEDS_CUSTOMER):
        return record_outcome(charge, intent, on)
    was_asked = charge.status == CardCharge.Status.NEEDS_CUSTOMER
    is_given_up = was_asked and not attended and has_waited_enough(charge, on)
    if is_given_up or charge.status == CardCharge.Status.FAILED or is_barred(charge, on):
        return _cancel(charge, on, gateway)
    if intent.state is State.NEW:
        has_left = charge.customer_present and not attended
        CardCharge.objects.filter(pk=charge.pk).update(confirmed_date=on, is_unattended=has_left)
    elif not (attended and intent.failure == PLEASE_CONFIRM):
        return record_outcome(charge, intent, on)
    gateway.confirm(intent.id, customer_present=attended, card_id=charge.method.details["card"])
    if (intent := gateway.look_up(intent.id)).state is State.NEW:
        raise Refused(gettext_noop("Stripe did not try the card. It will be asked again."))
    return record_outcome(charge, intent, on)


def _cancel(charge: CardCharge, on: date, gateway: Gateway) -> Intent:
    gateway.cancel(charge.intent_id)
    return record_outcome(charge, gateway.look_up(charge.intent_id), on)


def call_off(charge: CardCharge, on: date) -> None:
    """For a charge that cannot go on. It counts as no try, so its bills are still ours."""
    if charge.status not in CardCharge.OPEN:
        raise Problem(gettext_noop("This has already been decided."))
    intent = _NEVER_MADE
    if charge.intent_id:
        with suppress(Unknown):
            intent = _cancel(charge, on, Gateway())
    if record_outcome(charge, intent, on).state is State.PROCESSING:
        raise Problem(gettext_noop("A debit or card result is awaited."))


def handle_webhook(body: bytes, signature: str, on: date) -> None:
    """A webhook only says where to look, so one that comes twice or out of order is harmless."""
    gateway = Gateway()
    if not (subject := gateway.subject_of(body, signature)):
        return
    if charge := CardCharge.objects.filter(intent_id=subject).first():
        follow(charge, on, gateway)
    elif method := Method.objects.filter(
        status=Method.Status.PENDING, details__setup=subject
    ).first():
        saving.finish(method, on)
