"""Whose a transfer is. It takes two things that agree, or a name that staff have vouched for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from billing.books.bills import NUMBER_PATTERN
from billing.books.open_items import OpenItem
from billing.payments.bank_statements.entries import Entry
from billing.payments.bank_statements.models import StatementLine
from billing.payments.bank_statements.names import name_key, name_keys, numbers_in
from billing.payments.bank_statements.payers import remembered
from billing.payments.doubts import is_far_too_much
from billing.payments.pooling import pools_of
from contracts.models import Contract, Customer, Holder
from core.db import among

Outcome = StatementLine.Outcome
# A shorter one may be a room or a month.
_LEAST_DIGITS = 4
_LONGEST_NUMBER = 12
# For this long after a name change, the earlier holder may still be paying its bills.
_STILL_PAYING = timedelta(days=90)


@dataclass
class Owner:
    """A contract's present holder."""

    holder_id: int
    contract_id: int
    customer_id: int
    retailer_id: int
    supply_point: str
    start_date: date
    end_date: date | None
    # The day of the name change that made them its holder.
    since_date: date | None
    debts: list[int] = field(default_factory=list)

    def owes(self, amount: int) -> bool:
        return amount in self.debts or amount == sum(self.debts)

    def pay(self, amount: int) -> None:
        """So that a second such transfer in the same file is not taken for the same debt."""
        if amount in self.debts:
            self.debts.remove(amount)
        else:
            self.debts = [rest] if (rest := sum(self.debts) - amount) > 0 else []


class Verdict(NamedTuple):
    owner: Owner | None
    outcome: StatementLine.Outcome
    # Everyone that the line points to, however weakly.
    candidates: list[Owner]

    def likeliest(self, amount: int) -> Owner | None:
        """The one that it is most likely for, unless it points as much to another customer."""
        found = (
            [each for each in self.candidates if each.owes(amount)]
            or [each for each in self.candidates if each.debts]
            or self.candidates
        )
        is_one = (
            len({e.customer_id for e in found}) == 1 or len({e.supply_point for e in found}) == 1
        )
        return found[0] if is_one else None


class Matcher:
    """Looks up all that a file's lines point to, in a fixed number of queries."""

    def __init__(self, entries: Sequence[Entry], on: date) -> None:
        self._on = on
        numbers = {number for entry in entries for number in _numbers(entry)}
        self._numbered = contracts_numbered(numbers)
        self._named = _contracts_named({key for each in entries for key in name_keys(each.payer)})
        self._remembered: dict[str, set[int]] = defaultdict(set)
        known = remembered().filter(key__in={name_key(each.payer) for each in entries})
        for key, contract_id in known.exclude(contract=None).values_list("key", "contract"):
            self._remembered[key].add(contract_id)
        self._passed_on = _contracts_passed_on(min(each.date for each in entries) - _STILL_PAYING)
        indexes = self._numbered, self._named, self._remembered, self._passed_on
        self._owners = _owners({pk for index in indexes for ids in index.values() for pk in ids})
        self._pools = pools_of(self._owners, on)

    def judge(self, entry: Entry, retailer_id: int | None) -> Verdict:
        def owners(index: dict[str, set[int]], keys: Iterable[str]) -> list[Owner]:
            found = (self._owners[pk] for pk in sorted({pk for key in keys for pk in index[key]}))
            return [each for each in found if retailer_id in (None, each.retailer_id)]

        numbers, key = _numbers(entry), name_key(entry.payer)
        numbered = owners(self._numbered, numbers)
        long_numbered = owners(self._numbered, (n for n in numbers if len(n) >= _LEAST_DIGITS))
        named, known = owners(self._named, name_keys(entry.payer)), owners(self._remembered, [key])
        spelt = (each for number in numbers for each in _spellings(number))
        passed_on = owners(self._passed_on, {*spelt, *name_keys(entry.payer)})
        candidates = [*numbered, *named, *known, *passed_on]
        vouched = {each.customer_id for each in (*named, *known)}
        owner, outcome = None, Outcome.BY_NUMBER
        if both := [each for each in numbered if each.customer_id in vouched]:
            owner = self._exact(both, entry.amount) or self._only(both, entry.amount)
        elif long_numbered:
            # With another customer's name on it, the number may be a slip of the finger.
            owner = None if vouched else self._exact(long_numbered, entry.amount)
        elif known:
            theirs = {each.customer_id for each in known}
            namesakes = [each for each in named if each.customer_id not in theirs]
            owner, outcome = self._exact([*known, *namesakes], entry.amount), Outcome.BY_MEMORY
            if not (owner or namesakes or self._may_be_anothers(known, entry.amount)):
                owner = self._only(known, entry.amount)
            owner = owner if owner in known else None
        elif len(vouched) == 1:
            owner, outcome = self._exact(named, entry.amount), Outcome.BY_NAME
        if owner and _may_be_for_another_time(
            entry, owner, owner.customer_id in vouched, passed_on
        ):
            owner = None
        return Verdict(owner, outcome if owner else Outcome.SUSPENSE, candidates)

    def _exact(self, owners: list[Owner], amount: int) -> Owner | None:
        """The one customer who owes just that, on one contract or on all that share money."""
        owing = [each for each in owners if each.owes(amount)]
        if not owing and amount == sum(sum(each.debts) for each in owners) and self._share(owners):
            owing = [each for each in owners if each.debts]
        return owing[0] if len({each.customer_id for each in owing}) == 1 else None

    def _only(self, owners: list[Owner], amount: int) -> Owner | None:
        """Who paid is known, and there is only one contract that they can have meant."""
        if len({each.customer_id for each in owners}) > 1:
            return None
        meant = [each for each in owners if each.debts] or [
            each for each in owners if not each.end_date or each.end_date >= self._on
        ]
        if not meant or is_far_too_much(amount, sum(sum(each.debts) for each in meant)):
            return None
        return meant[0] if len(meant) == 1 or self._share(meant) else None

    def _may_be_anothers(self, known: list[Owner], amount: int) -> bool:
        """A landlord pays for one flat, then for another, or for both at once."""
        beyond = amount - sum(sum(each.debts) for each in known)
        return not self._amounts_owed.isdisjoint([amount, beyond])

    @cached_property
    def _amounts_owed(self) -> set[int]:
        unpaid = OpenItem.objects.filter(amount__gt=0).values_list("amount", flat=True)
        return set(unpaid.distinct())

    def _share(self, owners: list[Owner]) -> bool:
        ids = {each.contract_id for each in owners if each.debts}
        return any(ids <= pool for pool in self._pools) if ids else False


def _may_be_for_another_time(
    entry: Entry, owner: Owner, is_vouched: bool, passed_on: list[Owner]
) -> bool:
    """From before the contract or its holder, or for a contract that the payer has passed on."""
    day = entry.value_date or entry.date
    if day < owner.start_date or (day <= (owner.since_date or date.min) and not is_vouched):
        return True
    return not owner.owes(entry.amount) and any(each.debts for each in passed_on)


def _numbers(entry: Entry) -> set[str]:
    return numbers_in(entry.payer) | numbers_in(entry.message)


def contracts_numbered(numbers: set[str]) -> dict[str, set[int]]:
    """By a customer number, a supply point number or a bill number, as a payer typed it."""
    spelt: dict[str, set[str]] = defaultdict(set)
    for number in numbers:
        for each in _spellings(number):
            spelt[each].add(number)
    found: dict[str, set[int]] = defaultdict(set)
    for path in "customer__number", "premises__supply_point":
        for value, pk in Contract.objects.filter(Q((f"{path}__in", list(spelt)))).values_list(
            path, "pk"
        ):
            for number in spelt[value]:
                found[number].add(pk)
    bills = {n: int(n.split("-")[0]) for n in numbers if re.fullmatch(NUMBER_PATTERN, n)}
    there = set(Contract.objects.filter(pk__in=bills.values()).values_list("pk", flat=True))
    for number, pk in bills.items():
        if pk in there and not found[number]:
            found[number].add(pk)
    return found


def _spellings(number: str) -> set[str]:
    """Banks add leading zeros, and people leave out those and hyphens."""
    bare = number.replace("-", "")
    widths = range(_LONGEST_NUMBER + 1) if bare.isdecimal() else ()
    return {number, number.lower(), bare, *(bare.lstrip("0").zfill(width) for width in widths)}


def _contracts_named(keys: set[str]) -> dict[str, set[int]]:
    """No index holds names as banks write them, so every customer is read once."""
    everyone = Customer.objects.values_list("pk", "kana").iterator(10_000) if keys else ()
    names = {pk: key for pk, kana in everyone if (key := name_key(kana)) in keys}
    found: dict[str, set[int]] = defaultdict(set)
    for pk, customer_id in Contract.objects.filter(customer__in=among(names)).values_list(
        "pk", "customer"
    ):
        found[names[customer_id]].add(pk)
    return found


def _contracts_passed_on(since: date) -> dict[str, set[int]]:
    """By the earlier holder's customer number, and by their name."""
    earlier = Holder.objects.filter(until_date__gte=since)
    found: dict[str, set[int]] = defaultdict(set)
    for pk, number, kana in earlier.values_list("contract", "customer__number", "customer__kana"):
        for key in number, name_key(kana):
            found[key].add(pk)
    return found


def _owners(contract_ids: set[int]) -> dict[int, Owner]:
    present = Holder.objects.filter(contract__in=among(contract_ids), until_date=None)
    rows = present.values_list(
        "pk",
        "contract",
        "customer",
        "customer__retailer",
        "contract__premises__supply_point",
        "contract__start_date",
        "contract__end_date",
        "since_date",
    )
    owners = {row[1]: Owner(*row) for row in rows}
    unpaid = OpenItem.objects.filter(contract__in=among(contract_ids), amount__gt=0)
    for contract_id, amount in unpaid.values_list("contract", "amount"):
        owners[contract_id].debts.append(amount)
    return owners
