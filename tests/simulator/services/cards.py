"""A card service in this process. It replaces `Gateway`'s methods, so no client is ever made."""

from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from unittest import mock

from django.test import override_settings
from django.utils import timezone

from billing.payments.cards.gateway import Gateway, Intent, NoAnswer, Refused, SavedCard, State

_ASKED = """
begin_saving saving_secret saved_card prepare confirm cancel look_up refund refund_status
""".split()
_SETTLES_AFTER = timedelta(days=4)


@dataclass
class Charge:
    card: str
    yen: int
    state: State = State.NEW
    failure: str = ""
    settlement_date: date | None = None
    refunded: int = 0


class CardService:
    def __init__(self, means):
        self._means = means
        self.is_down = False
        # It acts on the next charge or refund, and then goes down before it can say so.
        self.loses_answer = False
        self.declines = False
        self._contracts = {}
        self._charges = {}
        self._intents = {}
        self._refunds = {}

    @contextmanager
    def standing_in(self):
        methods = {name: self._when_up(getattr(self, name)) for name in _ASKED}
        with (
            override_settings(
                STRIPE_SECRET_KEY="sample",
                STRIPE_PUBLISHABLE_KEY="sample",
                STRIPE_API_URL="https://cards.example.invalid",
            ),
            mock.patch.multiple(Gateway, create=True, __init__=lambda _gateway: None, **methods),
        ):
            yield

    def _when_up(self, method):
        def ask(_gateway, *arguments, **options):
            if self.is_down:
                raise NoAnswer("The card company did not answer.")
            return method(*arguments, **options)

        return ask

    def _having_acted(self):
        if self.loses_answer:
            self.loses_answer, self.is_down = False, True
            raise NoAnswer("The card company did not answer.")

    def begin_saving(self, description):
        contract_id = int(description.split()[-1])
        card = self._means.new_card(self._means.register.holder(contract_id))
        self._contracts[card] = contract_id
        return {"customer": f"customer_{card}", "setup": card}

    def saving_secret(self, setup_id):
        return "sample"

    def saved_card(self, setup_id):
        return SavedCard(setup_id, "VISA ****4242")

    def prepare(self, yen, customer_id, card_id, key):
        intent_id = self._intents.setdefault(key, f"intent_{len(self._intents) + 1}")
        self._charges.setdefault(intent_id, Charge(card_id, yen))
        return intent_id

    def confirm(self, intent_id, *, customer_present):
        charge = self._charges[intent_id]
        if charge.state is not State.NEW:
            return
        self._means.use(charge.card, self._contracts[charge.card], "a charge")
        if self.declines:
            charge.state, charge.failure = State.FAILED, "card_declined"
        else:
            charge.state = State.SUCCEEDED
            charge.settlement_date = timezone.localdate() + _SETTLES_AFTER
            self._means.register.payers[intent_id] = self._means.giver(charge.card)
        self._having_acted()

    def cancel(self, intent_id):
        if (charge := self._charges[intent_id]).state is State.NEW:
            charge.state = State.FAILED

    def look_up(self, intent_id):
        charge = self._charges[intent_id]
        return Intent(intent_id, charge.state, "sample", charge.failure, charge.settlement_date)

    def refund(self, intent_id, yen, key):
        charge = self._charges[intent_id]
        if key not in self._refunds:
            self._means.use(charge.card, self._contracts[charge.card], "a refund")
            if charge.refunded + yen > charge.yen:
                raise Refused("That is more than is left of the charge.")
            charge.refunded += yen
            self._refunds[key] = "succeeded"
            self._having_acted()
        return self._refunds[key]

    def refund_status(self, intent_id, key):
        return self._refunds.get(key)
