"""The card service's troubles, each lasting until it recovers, and what is done at its end."""

from django.db.models import Sum

from billing.books.money.card_charges import CardCharge, CardDifference
from billing.books.money.payments import Payment, Refund
from tests.simulator import subjects
from tests.simulator.operations import calendar, customer
from tests.simulator.operations.base import operation


@operation(weight=0.5)
def card_service_goes_down(world):
    world.cards.go_down()


@operation(weight=0.3)
def card_service_refuses_the_key(world):
    world.cards.refuse_key()


@operation(weight=0.5)
def card_service_loses_an_answer(world):
    world.cards.lose_next_answer()


@operation(weight=0.5)
def cards_are_declined(world):
    world.cards.decline_cards()


@operation(weight=0.3)
def cards_settle_late(world):
    world.cards.settle_late()


def _troubles(world):
    return [name for name in ("is_down", "declines", "settles_late") if getattr(world.cards, name)]


@operation(_troubles, weight=2)
def card_service_recovers(world, trouble):
    setattr(world.cards, trouble, False)
    world.cards.settle()


def _is_up(world):
    return not world.cards.is_down


@operation(lambda world: subjects.with_card(world).filter(balance__gt=0), when=_is_up, weight=0.5)
def card_service_forgets_a_charge(world, contract):
    world.cards.break_requests("/confirm")
    customer.pay_now_by_card(world, contract)
    world.cards.broken.clear()
    for charge in contract.card_charges.filter(status__in=CardCharge.OPEN).exclude(intent_id=""):
        if world.cards.objects[charge.intent_id]["status"] != "requires_confirmation":
            continue
        world.cards.forget(charge.intent_id)
        # An answer lost just now took it down, and only its own word shows what it forgot.
        world.cards.is_down = world.cards.loses_answer = False
        calendar.days_work(world)
        assert CardDifference.objects.waiting().filter(charge=charge), "Staff were not told"
        world.task("call_off_charge", charge)


def _ids(found):
    return [each["id"] for each in found]


def _undisputed(world):
    disputed = {each["payment_intent"] for each in world.cards.all("dispute")}
    return [pk for pk in _ids(world.cards.paid()) if pk not in disputed and world.cards.kept(pk)]


@operation(_undisputed, weight=0.7)
def refund_in_the_dashboard(world, intent_id):
    kept = world.cards.kept(intent_id)
    world.cards.refund_in_dashboard(intent_id, min(kept, world.pick(500, kept)))


@operation(lambda world: _ids(_recent_refunds(world)), weight=1)
def card_refund_fails(world, refund_id):
    world.cards.fail_refund(refund_id)


def _recent_refunds(world):
    """An issuer sends one back within 30 days."""
    since = world.cards.now() - 30 * 86_400
    return [r for r in world.cards.all("refund", status="succeeded") if r["created"] > since]


@operation(_undisputed, weight=0.7)
def cardholder_disputes(world, intent_id):
    world.cards.open_dispute(intent_id, world.cards.kept(intent_id))


@operation(lambda world: _ids(world.cards.all("dispute", status="needs_response")), weight=2)
def dispute_is_decided(world, dispute_id):
    world.pick(world.cards.win_dispute, world.cards.lose_dispute)(dispute_id)


@operation(when=_is_up)
def reconcile_cards(world):
    """Each payment is then the same on both sides, or has been on the staff's list."""
    world.task("reconcile_cards")
    told = CardDifference.objects.filter(kind__in=["mismatch", "not_recorded"])
    left_to_staff = set(told.values_list("charge__intent_id", flat=True))
    for intent_id in set(_ids(world.cards.paid())) - left_to_staff:
        paid = _yen(Payment.objects.filter(reference=intent_id, reversed_date=None))
        back = _yen(Refund.objects.filter(details__intent=intent_id, status=Refund.Status.PAID))
        kept = world.cards.kept(intent_id)
        assert paid - back == kept, f"{intent_id}: the books have {paid - back}, Stripe {kept}"


def _yen(records):
    return records.aggregate(yen=Sum("amount", default=0))["yen"]


@operation(lambda world: CardDifference.objects.waiting(), weight=0.5)
def close_card_difference(world, difference):
    world.task("close_difference", difference)
