"""Charging cards. No transaction is open while Stripe is asked."""

from contextlib import suppress
from datetime import date, timedelta
from itertools import groupby

from django.db import transaction

from billing.bills.models import Bill
from billing.clearance.asking import why_not
from billing.clearance.money import Collect
from billing.collections.models import Notice
from billing.collections.notices import give_notices
from billing.payments import methods
from billing.payments.cards import saving
from billing.payments.cards.gateway import Gateway, Intent, NoAnswer, Refused, State
from billing.payments.cards.models import CardCharge
from billing.payments.choice import CALLED_OFF, LEAST_YEN, Owed, Way, delay_is_ours, ways_to_pay
from billing.payments.models import Method, Payment
from billing.payments.recording import payment_for, record
from billing.receivables.models import OpenItem
from contracts.editions import terms_of
from contracts.locks import BLOCK_SIZE, lock_contracts
from contracts.models import Contract
from core.batches import batched
from core.problems import Problem, gettext_noop

PATIENCE = timedelta(days=3)


def charge_cards(on: date) -> int:
    """The monthly charge, and a look at each undecided one. Returns how many were paid."""
    cards = Method.objects.filter(kind=Method.Kind.CARD, status=Method.Status.ACTIVE)
    owing = OpenItem.objects.filter(contract__in=cards.values("contract"), obligation_date__lte=on)
    for ids in batched(sorted(set(owing.values_list("contract", flat=True))), BLOCK_SIZE):
        with transaction.atomic():
            lock_contracts(ids)
            due = (
                o for o, way in ways_to_pay(ids, on) if way is Way.CARD and o.obligation_date <= on
            )
            groups = (list(group) for _, group in groupby(due, lambda owed: owed.contract_id))
            charges = (_charge(asked, on, customer_present=False) for asked in groups)
            CardCharge.objects.bulk_create(each for each in charges if each.amount >= LEAST_YEN)
    gateway, paid = Gateway(), 0
    for pk in list(
        CardCharge.objects.filter(status__in=CardCharge.OPEN).values_list("pk", flat=True)
    ):
        with suppress(NoAnswer):
            paid += advance(CardCharge.objects.get(pk=pk), on, gateway).state is State.SUCCEEDED
    return paid


def pay_now(contract: Contract, on: date) -> Intent:
    """Everything that is open. A charge that is still undecided is followed up instead."""
    for earlier in contract.card_charges.filter(status__in=CardCharge.OPEN):
        if why_not(Collect.of(earlier), on):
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
    return advance(charge, on, Gateway())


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


def advance(charge: CardCharge, on: date, gateway: Gateway) -> Intent:
    """The intent's id is stored before it is confirmed, so a charge is never simply repeated."""
    if not charge.intent_id:
        if why_not(Collect.of(charge), on):
            return _record(charge, Intent("", State.FAILED, "", CALLED_OFF), on)
        card = charge.method.details
        try:
            made = gateway.prepare(charge.amount, card["customer"], card["card"], str(charge.key))
        except Refused:
            return _record(charge, Intent("", State.FAILED, ""), on)
        CardCharge.objects.filter(pk=charge.pk, intent_id="").update(intent_id=made)
        charge.refresh_from_db()
    intent = gateway.look_up(charge.intent_id)
    if intent.state not in (State.NEW, State.NEEDS_CUSTOMER):
        return _record(charge, intent, on)
    is_barred, is_stale = why_not(Collect.of(charge), on), on - charge.date > PATIENCE
    if is_barred or is_stale:
        gateway.cancel(intent.id)
        after = gateway.look_up(intent.id)
        # Only a customer who was asked to confirm, and did not, has failed to pay.
        is_ours = after.state is State.FAILED and (is_barred or intent.state is State.NEW)
        return _record(charge, after._replace(failure=CALLED_OFF) if is_ours else after, on)
    if intent.state is State.NEEDS_CUSTOMER:
        return _record(charge, intent, on)
    CardCharge.objects.filter(pk=charge.pk).update(confirmed_date=on)
    gateway.confirm(intent.id, customer_present=charge.customer_present)
    return _record(charge, gateway.look_up(intent.id), on)


@transaction.atomic
def _record(charge: CardCharge, intent: Intent, on: date) -> Intent:
    lock_contracts([charge.contract_id])
    charge.refresh_from_db()
    before, status = charge.status, _STATUSES.get(intent.state, CardCharge.Status.UNKNOWN)
    # A failure is not final: the customer may still complete the same intent.
    if before in (status, CardCharge.Status.SUCCEEDED) or (
        before == CardCharge.Status.FAILED and status in CardCharge.OPEN
    ):
        return intent
    charge.status, charge.failure = status, intent.failure
    charge.save()
    if intent.state is State.SUCCEEDED:
        contract, rule = charge.contract, terms_of(charge.contract, on).card_payment
        paid = on if before == CardCharge.Status.NEEDS_CUSTOMER else charge.date
        settled = rule and rule.counts_on == "settlement" and intent.settlement_date
        facts = {
            "reference": intent.id,
            "counted_date": max(settled or paid, paid),
            "excused": charge.excused,
            "holder_id": charge.method.holder_id,
            "last_sequence": Bill.objects.filter(pk__in=charge.bill_ids)
            .latest("sequence")
            .sequence,
        }
        record([payment_for(contract, Payment.Source.CARD, paid, charge.amount, **facts)], on)
    elif _is_worth_telling(charge, on):
        reason = intent.failure if intent.state is State.FAILED else "authentication_required"
        notice = Notice(
            contract_id=charge.contract_id,
            kind=Notice.Kind.CARD_FAILED,
            amount=charge.amount,
            detail=reason,
        )
        give_notices([notice], on)
    return intent


def _is_worth_telling(charge: CardCharge, on: date) -> bool:
    is_undecided = charge.status == CardCharge.Status.UNKNOWN
    if charge.customer_present or is_undecided or charge.failure == CALLED_OFF:
        return False
    return why_not(Collect.of(charge), on) is None


_STATUSES = {
    State.SUCCEEDED: CardCharge.Status.SUCCEEDED,
    State.FAILED: CardCharge.Status.FAILED,
    State.NEEDS_CUSTOMER: CardCharge.Status.NEEDS_CUSTOMER,
}


def handle_webhook(body: bytes, signature: str, on: date) -> None:
    """A webhook only says where to look, so one that comes twice or out of order is harmless."""
    gateway = Gateway()
    subject = gateway.subject_of(body, signature)
    if subject and (charge := CardCharge.objects.filter(intent_id=subject).first()):
        _record(charge, gateway.look_up(subject), on)
    elif method := Method.objects.filter(
        status=Method.Status.PENDING, details__setup=subject
    ).first():
        saving.finish(method, on)
