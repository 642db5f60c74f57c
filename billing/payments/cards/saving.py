"""Saving a card, and letting it go. The earlier method lasts until Stripe has the card."""

from contextlib import suppress
from datetime import date

from django.db import transaction

from billing.books.money.payments import Method
from billing.payments import methods
from billing.payments.cards import gateway
from billing.payments.cards.gateway import Gateway, Unknown
from billing.payments.cards.turns import Turns
from contracts.editions import terms_of
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.pause import refuse_if_paused
from core.problems import Problem, gettext_noop

MOST_A_DAY = 5


def is_offered(contract: Contract, on: date) -> bool:
    return gateway.is_available() and terms_of(contract, on).card_payment is not None


def begin(contract: Contract, on: date) -> Method:
    if not is_offered(contract, on):
        raise Problem(gettext_noop("This contract cannot be paid by card."))
    _refuse_too_many(contract, on)
    details = Gateway().begin_saving(f"contract {contract.pk}")
    with transaction.atomic():
        lock_contracts([contract.pk])
        _refuse_too_many(contract, on)
        return methods.apply_for(contract, Method.Kind.CARD, details, on)


def _refuse_too_many(contract: Contract, on: date) -> None:
    """Otherwise a login could be used to try out stolen cards."""
    if contract.methods.filter(kind=Method.Kind.CARD, since_date=on).count() >= MOST_A_DAY:
        raise Problem(gettext_noop("Too many cards were entered today. Please try again tomorrow."))


def finish(method: Method, on: date) -> bool:
    """The browser and the webhook may both ask."""
    card = Gateway().saved_card(method.details["setup"])
    if card:
        method.details |= {"card": card.id, "label": card.label}
        with suppress(Problem):
            methods.activate(method, on)
    return card is not None


def detach_cards(on: date) -> None:
    """The day's work: Stripe lets go of each card that is out of use, however it came to be."""
    refuse_if_paused()
    stripe = Gateway()
    turns = Turns(stripe)
    ended = Method.objects.filter(
        kind=Method.Kind.CARD, status=Method.Status.ENDED, details__has_key="setup"
    )
    for method in ended.exclude(details__has_key="detached").order_by("pk"):
        with turns.of(method):
            with suppress(Unknown):
                # Asked of the setup, since a card may have been entered and never come into use.
                if card := stripe.saved_card(method.details["setup"]):
                    stripe.detach(card.id)
            unchanged = ended.filter(pk=method.pk, details=method.details)
            unchanged.update(details=method.details | {"detached": on.isoformat()})
