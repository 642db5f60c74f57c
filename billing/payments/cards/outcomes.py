"""Putting what Stripe says of a charge into the books. Doing it twice does nothing more."""

from copy import copy
from datetime import date, timedelta

from django.db import transaction

from billing.books.bills import Bill
from billing.books.money.card_charges import CALLED_OFF, NOT_CONFIRMED, PLEASE_CONFIRM, CardCharge
from billing.books.money.payments import Payment
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.payments.cards import differences
from billing.payments.cards.answers import Intent, State
from billing.payments.clearance import Collect
from billing.payments.placing import place, with_parts
from billing.payments.pooling import lock_with_pools
from billing.payments.recording import payment_for, record
from billing.receivables.clearance.asking import why_not
from billing.receivables.settling import resettle
from contracts.editions import terms_of
from contracts.locks import lock_contracts
from core.pause import lost_days

PATIENCE = timedelta(days=3)
Status = CardCharge.Status

_STATUSES = {
    State.SUCCEEDED: Status.SUCCEEDED,
    State.FAILED: Status.FAILED,
    State.NEEDS_CUSTOMER: Status.NEEDS_CUSTOMER,
    State.PROCESSING: Status.UNKNOWN,
}


def is_barred(charge: CardCharge, on: date) -> bool:
    return is_superseded(charge) or why_not(Collect.of(charge), on) is not None


def is_superseded(charge: CardCharge) -> bool:
    """A contract has one open charge, so a later row is one that was recovered from Stripe."""
    return CardCharge.objects.filter(contract=charge.contract_id, pk__gt=charge.pk).exists()


def has_waited_enough(charge: CardCharge, on: date) -> bool:
    """The customer's days begin when our letter leaves, and stand still after a restore."""
    since = charge.confirmed_date or charge.date
    letters = charge.contract.notices.filter(
        kind=Notice.Kind.CARD_FAILED, detail=PLEASE_CONFIRM, date__gte=charge.date, withdrawn=False
    )
    if letter := letters.order_by("pk").last():
        if letter.sent_date is None:
            return False
        since = max(since, letter.sent_date)
    return lost_days(on).since(since).discount(on) - since > PATIENCE


@transaction.atomic
def record_outcome(charge: CardCharge, intent: Intent, on: date) -> Intent:
    lock_with_pools({charge.contract_id}, on)
    charge.refresh_from_db()
    differences.end(differences.Kind.UNKNOWN, on, charge=charge)
    before, status = charge.status, _STATUSES.get(intent.state)
    if before == Status.SUCCEEDED:
        _settle(charge, intent, on)
    # A failure is not final: the customer may still complete the same intent.
    if status is None or before in (status, Status.SUCCEEDED):
        return intent
    if before == Status.FAILED and status != Status.SUCCEEDED:
        return intent
    if intent.failure == CALLED_OFF and _was_ignored(charge, on):
        intent = intent._replace(failure=NOT_CONFIRMED)
    charge.status = status
    charge.failure = intent.failure if status == Status.FAILED else ""
    charge.decided_date = None if status in CardCharge.OPEN else on
    charge.save()
    if status == Status.SUCCEEDED:
        _pay(charge, intent, on, was_asked=before == Status.NEEDS_CUSTOMER)
    elif (charge.is_unattended or not charge.customer_present) and _is_worth_telling(charge, on):
        _tell(charge, on)
    return intent


def _was_ignored(charge: CardCharge, on: date) -> bool:
    """Only a customer who was asked to confirm, and did not, has failed to pay."""
    was_asked = charge.status == Status.NEEDS_CUSTOMER
    return was_asked and has_waited_enough(charge, on) and not is_barred(charge, on)


def _pay(charge: CardCharge, intent: Intent, on: date, *, was_asked: bool) -> None:
    paid = charge.confirmed_date
    if was_asked or charge.is_unattended or paid is None:
        paid = min(
            max(intent.paid_date or (on if was_asked else paid or charge.date), charge.date), on
        )
    rule = terms_of(charge.contract, on).card_payment
    by_settlement = rule is not None and rule.counts_on == "settlement"
    settled = intent.settlement_date if by_settlement else paid
    bills = Bill.objects.filter(pk__in=charge.bill_ids)
    payment = payment_for(
        charge.contract,
        Payment.Source.CARD,
        paid,
        charge.amount,
        reference=intent.id,
        counted_date=max(settled or paid, paid),
        # If we asked the card company later than we meant to, the delay is ours.
        excused=charge.excused or (charge.confirmed_date or paid) > charge.date,
        holder_id=charge.method.holder_id,
        last_sequence=max(bills.values_list("sequence", flat=True), default=None),
    )
    if settled is None:
        charge.awaits_settlement = True
        charge.save()
        # Whose delay it would be can be told only while its bills are still open.
        late = copy(payment)
        late.counted_date = date.max
        place([late], on)
        payment.excused_from = late.excused_from
    record([payment], on)


def _settle(charge: CardCharge, intent: Intent, on: date) -> None:
    if not (charge.awaits_settlement and intent.settlement_date):
        return
    charge.awaits_settlement = False
    charge.save()
    parts = with_parts([intent.id], Payment.Source.CARD)
    touched = sorted({pk for pk in parts.values_list("contract", flat=True) if pk})
    lock_contracts(touched)
    parts.filter(date__lt=intent.settlement_date).update(counted_date=intent.settlement_date)
    resettle(touched, on)


def _is_worth_telling(charge: CardCharge, on: date) -> bool:
    if charge.status == Status.UNKNOWN or charge.failure == CALLED_OFF:
        return False
    return not is_barred(charge, on)


def _tell(charge: CardCharge, on: date) -> None:
    if charge.status == Status.NEEDS_CUSTOMER:
        # Their three days begin when they are told, even if we heard late.
        charge.confirmed_date = on
        charge.save()
    notice = Notice(
        contract_id=charge.contract_id,
        kind=Notice.Kind.CARD_FAILED,
        amount=charge.amount,
        detail=charge.failure if charge.status == Status.FAILED else PLEASE_CONFIRM,
    )
    give_notices([notice], on)
