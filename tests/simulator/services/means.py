"""Whose each bank account and card is, and whether it may still be used."""

from dataclasses import dataclass

from django.utils import timezone

from billing.books.money.payments import Method
from tests.simulator.register import Person

BANKS = "0001", "0005", "0009"
_BRANCH = {"branch": "001", "account_type": "1", "holder": "ミホン"}


@dataclass
class Given:
    giver: Person
    # False for an account that was given for one refund.
    is_method: bool
    ended: bool = False


class Means:
    def __init__(self, register):
        self.register = register
        self.misuses = []
        self._given = {}

    def new_account(self, giver, *, is_method=True):
        """Each has a number of its own, so that a bank file says which it is."""
        number = f"{len(self._given) + 1:07}"
        self._given[number] = Given(giver, is_method)
        return _BRANCH | {"bank": BANKS[len(self._given) % len(BANKS)], "number": number}

    def new_card(self, giver):
        card = f"card_{len(self._given) + 1}"
        self._given[card] = Given(giver, is_method=True)
        return card

    def giver(self, key):
        return self._given[key].giver

    def end(self, method):
        """Remembered here too, so that a method that comes back to life is noticed."""
        if key := _key_of(method):
            self._given[key].ended = True

    def use(self, key, contract_id, act):
        given, holder = self._given[key], self.register.holder(contract_id)
        active = Method.objects.filter(contract=contract_id, status=Method.Status.ACTIVE)
        used = f"On {timezone.localdate()} {act} used {key}"
        if given.giver != holder:
            self.misuses.append(f"{used} of {given.giver}, but {holder} holds the contract")
        elif given.is_method and (given.ended or key not in map(_key_of, active)):
            self.misuses.append(f"{used}, which had ended")


def _key_of(method):
    return method.details.get("number" if method.kind == Method.Kind.DEBIT else "card")
