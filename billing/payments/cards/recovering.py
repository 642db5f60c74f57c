"""Charges that Stripe has and the books lack, as after a restore.

Each intent carries what it was for, so that it can be recorded with no row of ours to go by.
"""

from datetime import date

from django.db import transaction

from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Method, Payment
from billing.payments.cards import differences
from billing.payments.cards.answers import KEY, Intent, Listed, State
from billing.payments.cards.coverage import unreconciled_since
from billing.payments.cards.differences import Kind
from billing.payments.cards.gateway import Gateway
from billing.payments.cards.outcomes import record_outcome
from billing.payments.placing import with_parts
from billing.payments.pooling import lock_with_pools
from billing.payments.recording import record
from core.db import lock

# A value in Stripe's metadata holds 500 characters.
_MOST_BILLS = 100


def purpose_of(charge: CardCharge) -> dict[str, str]:
    """Bills go by their count within the contract, since one that is billed again has a new id."""
    bills = charge.contract.bills.filter(pk__in=charge.bill_ids).order_by("-sequence")
    return {
        "contract": str(charge.contract_id),
        "supply_point": charge.contract.premises.supply_point,
        "bills": " ".join(map(str, bills.values_list("sequence", flat=True)[:_MOST_BILLS])),
        "date": charge.date.isoformat(),
        "asked_by": "customer" if charge.customer_present else "retailer",
        "delay": "retailer" if charge.excused else "customer",
    }


def look_for_earlier(charge: CardCharge, on: date, gateway: Gateway) -> bool:
    """Records what was paid unknown to us. Whether all of that is now accounted for."""
    point = charge.contract.premises.supply_point
    # After a restore, it may have been paid by a card that the books lack.
    since = unreconciled_since(on)
    listed = {each.id: each for each in (gateway.intents_for(point, since) if since else ())}
    listed |= {each.id: each for each in gateway.intents_of(charge.method.details["customer"])}
    known = {row.intent_id: row for row in CardCharge.objects.filter(intent_id__in=listed)}
    is_clear = True
    for each in listed.values():
        if row := known.get(each.id):
            if each.state is State.SUCCEEDED and row.status == CardCharge.Status.FAILED:
                record_outcome(row, gateway.look_up(each.id), on)
            continue
        if KEY not in each.metadata or recover(each, on, gateway):
            continue
        if each.state is State.NEEDS_CUSTOMER:
            # The customer could still complete it, as well as ours.
            gateway.cancel(each.id)
            is_clear &= gateway.look_up(each.id).state is State.FAILED
        is_clear &= each.state is not State.PROCESSING
    ownerless = Payment.objects.in_suspense().filter(source=Payment.Source.CARD, supply_point=point)
    return is_clear and not ownerless.exists()


def recover(found: Listed, on: date, gateway: Gateway) -> bool:
    """For an intent of ours whose id no charge has. Whether the books have it now."""
    # A contract's id can be given out again after a restore. Stripe's id for a customer cannot.
    cards = Method.objects.filter(kind=Method.Kind.CARD, details__customer=found.customer)
    if contract := found.metadata.get("contract"):
        cards = cards.filter(contract=int(contract))
    card = cards.first()
    if card and (charge := _claim(card, found)):
        record_outcome(charge, gateway.look_up(found.id), on)
        return True
    if found.state is not State.SUCCEEDED:
        return False
    _enter(card, found, gateway.look_up(found.id), on)
    return True


def _claim(card: Method, found: Listed) -> CardCharge | None:
    """The charge that was stored, but never heard of its intent."""
    unheard = CardCharge.objects.filter(contract=card.contract_id, intent_id="")
    own = [each.pk for each in unheard if str(each.key) == found.metadata[KEY]]
    unheard.filter(pk__in=own).update(intent_id=found.id)
    return CardCharge.objects.filter(intent_id=found.id).first()


@transaction.atomic
def _enter(card: Method | None, found: Listed, intent: Intent, on: date) -> None:
    lock(f"card payment {found.id}")
    if with_parts([found.id], Payment.Source.CARD).exists():
        return
    paid, purpose = min(intent.paid_date or on, on), found.metadata
    if card is None:
        payment = Payment(
            source=Payment.Source.CARD,
            reference=found.id,
            date=paid,
            counted_date=paid,
            amount=found.amount,
            supply_point=purpose.get("supply_point", ""),
        )
        record([payment], on)
        differences.note(Kind.OWNERLESS, found.id, found.amount, None, on)
        return
    lock_with_pools({card.contract_id}, on)
    bills = card.contract.bills.filter(sequence__in=purpose.get("bills", "").split())
    charge = CardCharge.objects.create(
        contract_id=card.contract_id,
        method=card,
        bill_ids=list(bills.values_list("pk", flat=True)),
        date=date.fromisoformat(purpose["date"]) if "date" in purpose else paid,
        amount=found.amount,
        customer_present=purpose.get("asked_by") == "customer",
        excused=purpose.get("delay") != "customer",
        intent_id=found.id,
        # For this instant, since the contract's one open charge may be another.
        status=CardCharge.Status.FAILED,
    )
    record_outcome(charge, intent, on)
    differences.note(Kind.RECOVERED, found.id, found.amount, charge, on, closed_date=on)
