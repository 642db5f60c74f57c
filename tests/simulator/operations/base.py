"""An operation, and the choice of the next one."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Model, QuerySet

from tests.simulator.world import Refusal

OPERATIONS = {}

# How much likelier an operation is while its story has not yet done it.
_NOVELTY = 12


@dataclass(frozen=True)
class Operation:
    act: Callable
    subjects: Callable | None
    when: Callable
    weight: float

    @property
    def name(self):
        return self.act.__name__

    def __call__(self, world, *subject):
        """Whether it was done. An operation may call others, which are counted too."""
        world.tell(" ".join([self.name.replace("_", " "), *map(_named, subject)]))
        try:
            self.act(world, *subject)
        except Refusal as refusal:
            world.tell(f"    refused: {refusal}")
            world.tally.refused[self.name] += 1
            return False
        world.tally.done[self.name] += 1
        return True

    def candidates(self, world):
        """The arguments of each way in which it could be done now."""
        if not self.when(world):
            return []
        if self.subjects is None:
            return [()]
        found = self.subjects(world)
        # Keys differ from run to run, but their order does not.
        return [
            (each,) for each in (found.order_by("pk") if isinstance(found, QuerySet) else found)
        ]

    def do_all(self, world):
        for subject in self.candidates(world):
            self(world, *subject)


def operation(subjects=None, *, when=lambda world: True, weight=1):
    """`subjects` gives what it can be done to, and `when` is any other precondition."""

    def register(act):
        assert act.__name__ not in OPERATIONS
        OPERATIONS[act.__name__] = Operation(act, subjects, when, weight)
        return OPERATIONS[act.__name__]

    return register


def take_a_step(world):
    def turn(each):
        tried = world.tally.done[each.name] or world.tally.refused[each.name] > 2
        weight = each.weight * world.taste_for(each.name)
        return world.dice.expovariate(weight if tried else weight * _NOVELTY)

    # A weighted shuffle, so that only the first few preconditions need be looked at.
    for each in sorted(map(OPERATIONS.get, sorted(OPERATIONS)), key=turn):
        if candidates := each.candidates(world):
            return each(world, *world.dice.choice(candidates))
    raise AssertionError("Nothing can be done, not even letting a day pass.")


def _named(subject):
    contract = getattr(subject, "contract", None) if isinstance(subject, Model) else None
    return f"[{subject} of {contract}]" if contract else f"[{subject}]"
