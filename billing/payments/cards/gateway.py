"""All that Tanebi asks of Stripe. Card numbers go from the browser straight to Stripe."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone

from core.problems import Problem, gettext_noop


class NoAnswer(Problem):
    """Stripe may or may not have acted."""


class Refused(Problem):
    """Stripe has answered, and did not act."""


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


class SavedCard(NamedTuple):
    id: str
    label: str


def is_available() -> bool:
    return bool(settings.STRIPE_SECRET_KEY and settings.STRIPE_PUBLISHABLE_KEY)


class Gateway:
    def __init__(self) -> None:
        # Imported here: it takes longer to load than most commands take to run.
        import stripe

        self._stripe = stripe
        self._api: Any = stripe.StripeClient(
            settings.STRIPE_SECRET_KEY,
            base_addresses={"api": settings.STRIPE_API_URL},
            max_network_retries=0,
        ).v1

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            yield
        except (self._stripe.CardError, self._stripe.InvalidRequestError) as error:
            raise Refused(
                gettext_noop("The card company refused: %(error)s"), error=error.user_message
            ) from error
        except self._stripe.StripeError as error:
            raise NoAnswer(
                gettext_noop("The card company did not answer. We will check again.")
            ) from error

    def begin_saving(self, description: str) -> dict[str, str]:
        with self._asking():
            customer = self._api.customers.create({"description": description})
            setup = self._api.setup_intents.create(
                {"customer": customer.id, "usage": "off_session"}
            )
        return {"customer": customer.id, "setup": setup.id}

    def saving_secret(self, setup_id: str) -> str:
        with self._asking():
            return str(self._api.setup_intents.retrieve(setup_id).client_secret)

    def saved_card(self, setup_id: str) -> SavedCard | None:
        with self._asking():
            setup = self._api.setup_intents.retrieve(setup_id)
            if setup.status != "succeeded":
                return None
            card = self._api.payment_methods.retrieve(setup.payment_method).card
        return SavedCard(setup.payment_method, f"{card.brand.upper()} ****{card.last4}")

    def prepare(self, yen: int, customer_id: str, card_id: str, key: str) -> str:
        """Moves no money, so it is safe to repeat."""
        wanted = {
            "amount": yen,
            "currency": "jpy",
            "customer": customer_id,
            "payment_method": card_id,
        }
        with self._asking():
            options = {"payment_method_types": ["card"], "metadata": {"tanebi": key}}
            return str(
                self._api.payment_intents.create(wanted | options, {"idempotency_key": key}).id
            )

    def confirm(self, intent_id: str, *, customer_present: bool) -> None:
        """An intent can succeed only once. Its outcome is then looked up."""
        with suppress(Refused), self._asking():
            self._api.payment_intents.confirm(
                intent_id, {} if customer_present else {"off_session": True}
            )

    def cancel(self, intent_id: str) -> None:
        with suppress(Refused), self._asking():
            self._api.payment_intents.cancel(intent_id)

    def look_up(self, intent_id: str) -> Intent:
        with self._asking():
            found = self._api.payment_intents.retrieve(intent_id).to_dict()
            failed = found["status"] in ("requires_payment_method", "canceled")
            state = State.FAILED if failed else State(found["status"])
            settled = (
                self._settlement_date(found["latest_charge"]) if state is State.SUCCEEDED else None
            )
        failure = (found.get("last_payment_error") or {}).get("code") or ""
        return Intent(intent_id, state, found["client_secret"], failure, settled)

    def _settlement_date(self, latest: str | dict[str, Any]) -> date | None:
        charge_id = latest if isinstance(latest, str) else latest["id"]
        charge = self._api.charges.retrieve(
            charge_id, {"expand": ["balance_transaction"]}
        ).to_dict()
        stamp = (charge.get("balance_transaction") or {}).get("available_on")
        return timezone.localdate(datetime.fromtimestamp(stamp, UTC)) if stamp else None

    def refund(self, intent_id: str, yen: int, key: str) -> str:
        """Looks for it first, since an idempotency key lasts only a day. Returns its status."""
        if status := self.refund_status(intent_id, key):
            return status
        wanted = {"payment_intent": intent_id, "amount": yen, "metadata": {"tanebi": key}}
        with self._asking():
            return str(self._api.refunds.create(wanted, {"idempotency_key": key}).status)

    def refund_status(self, intent_id: str, key: str) -> str | None:
        """None if it was never made."""
        with self._asking():
            for made in self._api.refunds.list({"payment_intent": intent_id, "limit": 100}).data:
                if made.to_dict()["metadata"].get("tanebi") == key:
                    return str(made.status)
        return None

    def subject_of(self, body: bytes, signature: str) -> str:
        """The id of what a signed webhook is about."""
        try:
            if not settings.STRIPE_WEBHOOK_SECRET:
                raise ValueError
            event = self._stripe.Webhook.construct_event(
                body, signature, settings.STRIPE_WEBHOOK_SECRET
            )
        except (ValueError, self._stripe.SignatureVerificationError):
            raise Refused(gettext_noop("The signature is not valid.")) from None
        return str(event.to_dict()["data"]["object"].get("id", ""))
