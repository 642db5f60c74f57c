"""Saving a card. The method before it goes on until Stripe says that it worked."""

from contextlib import suppress
from datetime import date

from billing.payments import methods
from billing.payments.cards import gateway
from billing.payments.cards.gateway import Gateway
from billing.payments.models import Method
from contracts.editions import terms_of
from contracts.models import Contract
from core.problems import Problem, gettext_noop


def is_offered(contract: Contract, on: date) -> bool:
    return gateway.is_available() and terms_of(contract, on).card_payment is not None


def begin(contract: Contract, on: date) -> Method:
    if not is_offered(contract, on):
        raise Problem(gettext_noop("This contract cannot be paid by card."))
    details = Gateway().begin_saving(f"contract {contract.pk}")
    return methods.apply_for(contract, Method.Kind.CARD, details, on)


def finish(method: Method, on: date) -> bool:
    """The browser and the webhook may both ask."""
    card = Gateway().saved_card(method.details["setup"])
    if card:
        method.details |= {"card": card.id, "label": card.label}
        with suppress(Problem):
            methods.activate(method, on)
    return card is not None
