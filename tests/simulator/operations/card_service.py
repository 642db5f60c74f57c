"""The card service's troubles. Each lasts until it recovers."""

from tests.simulator.operations.base import operation


@operation(weight=0.5)
def card_service_goes_down(world):
    world.cards.is_down = True


@operation(weight=0.5)
def card_service_loses_an_answer(world):
    world.cards.loses_answer = True


@operation(weight=0.5)
def cards_are_declined(world):
    world.cards.declines = True


def _troubles(world):
    return [name for name in ("is_down", "declines") if getattr(world.cards, name)]


@operation(_troubles, weight=2)
def card_service_recovers(world, trouble):
    setattr(world.cards, trouble, False)
