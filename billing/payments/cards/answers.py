"""What Stripe's objects mean to us."""

from datetime import UTC, date, datetime
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from django.utils import timezone

from billing.books.money.card_charges import CALLED_OFF, PLEASE_CONFIRM

if TYPE_CHECKING:
    import stripe

# The name in an object's metadata under which we keep our own key for it.
KEY = "tanebi"
# These are the card's, whatever the error's type. Stripe has two names for each, and we keep one.
_CARDS_FAULTS = {
    "payment_intent_authentication_failure": "payment_intent_authentication_failure",
    "authentication_failure": "payment_intent_authentication_failure",
    "expired_card": "expired_card",
    "expired_payment_method": "expired_card",
}


class State(StrEnum):
    NEW = "requires_confirmation"
    NEEDS_CUSTOMER = "requires_action"
    PROCESSING = "processing"
    SUCCEEDED = "succeeded"
    FAILED = "failed"


class Intent(NamedTuple):
    id: str
    state: State
    secret: str
    failure: str = ""
    settlement_date: date | None = None
    paid_date: date | None = None


class Listed(NamedTuple):
    """An intent as Stripe's list has it."""

    id: str
    state: State
    amount: int
    customer: str
    metadata: dict[str, str]


class SavedCard(NamedTuple):
    id: str
    label: str


class CardRefund(NamedTuple):
    id: str
    intent_id: str
    amount: int
    status: str
    # Empty for one that Tanebi did not ask for.
    key: str

    @property
    def has_failed(self) -> bool:
        return self.status in ("failed", "canceled")


class Dispute(NamedTuple):
    id: str
    intent_id: str
    amount: int
    # None while it is undecided.
    is_lost: bool | None
    respond_date: date | None


def intent_of(found: "stripe.PaymentIntent") -> Intent:
    state, failure = _outcome(found)
    return Intent(found.id, state, found.client_secret or "", failure)


def _outcome(found: "stripe.PaymentIntent") -> tuple[State, str]:
    match found.status:
        case "canceled":
            return State.FAILED, CALLED_OFF
        case "requires_confirmation" | "requires_action" | "succeeded":
            return State(found.status), ""
        case "requires_payment_method":
            return _after_a_try(found.last_payment_error)
    return State.PROCESSING, ""


def _after_a_try(error: "stripe.PaymentIntent.LastPaymentError | None") -> tuple[State, str]:
    # Stripe leaves out the fields of an error that do not apply.
    code = getattr(error, "code", None) or ""
    if "authentication_required" in (code, getattr(error, "decline_code", None)):
        # With nobody there to ask, Stripe declines. The same intent can still be paid.
        return State.NEEDS_CUSTOMER, PLEASE_CONFIRM
    if code in _CARDS_FAULTS or (error and error.type == "card_error"):
        return State.FAILED, _CARDS_FAULTS.get(code, code)
    # The card is not to blame, so it is yet to be tried.
    return State.NEW, ""


def listed_of(found: "stripe.PaymentIntent") -> Listed:
    state, customer = _outcome(found)[0], id_of(found.customer)
    return Listed(found.id, state, found.amount, customer, found.metadata.to_dict())


def refund_of(found: "stripe.Refund") -> CardRefund:
    key = getattr(found.metadata, KEY, "")
    return CardRefund(found.id, id_of(found.payment_intent), found.amount, found.status or "", key)


def dispute_of(found: "stripe.Dispute") -> Dispute:
    # One that was prevented may have been settled by paying the cardholder back.
    was_taken = sum(each.amount for each in found.balance_transactions) < 0
    decided = {"lost": True, "won": False, "warning_closed": False, "prevented": was_taken}
    due = found.evidence_details.due_by
    return Dispute(
        found.id,
        id_of(found.payment_intent),
        found.amount,
        decided.get(found.status),
        day_of(due) if due else None,
    )


def id_of(field: "str | stripe.Customer | stripe.PaymentIntent | stripe.Charge | None") -> str:
    if field is None:
        return ""
    return field if isinstance(field, str) else field.id


def day_of(stamp: int) -> date:
    return timezone.localdate(datetime.fromtimestamp(stamp, UTC))
