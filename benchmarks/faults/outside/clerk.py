"""What people would do on the pages. It runs inside a process of the installation."""

from django.utils import timezone

from billing.books.bills import BILL_READY
from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Method, Refund
from billing.payments import methods
from billing.payments.cards import charging
from billing.payments.cards.refunding import card_destination
from billing.payments.refunds import order_refund
from contracts.models import Contract
from core.models import Message
from core.reasons import Why
from portal.logins.models import User
from portal.workflows.undelivered import record_bounce


def save_cards(cards: dict[str, dict[str, str]]) -> None:
    for point, details in cards.items():
        card = methods.apply_for(_at(point), Method.Kind.CARD, details, timezone.localdate())
        methods.activate(card, timezone.localdate())


def refund_to_card(point: str, yen: int) -> None:
    contract, today = _at(point), timezone.localdate()
    details = card_destination(contract, yen)
    order_refund(contract, yen, Refund.Way.CARD, details, today, Why("Paid twice"))


def call_off(intent_id: str) -> None:
    charging.call_off(CardCharge.objects.get(intent_id=intent_id), timezone.localdate())


def note_bounces(*addresses: str) -> None:
    """Of the latest bill that each was mailed, and of the latest notice."""
    for address in addresses:
        sent = Message.objects.filter(recipient=address).exclude(sent_at=None).order_by("pk")
        for mail in sent.filter(topic=BILL_READY).last(), sent.exclude(topic=BILL_READY).last():
            if mail:
                record_bounce(mail, "552 5.2.2 Mailbox full", timezone.localdate(), is_dead=False)


def add_login(email: str) -> None:
    User.objects.create(email=email, is_staff=True, is_superuser=True)


def _at(point: str) -> Contract:
    return Contract.objects.get(premises__supply_point=point)
