"""Which lines are stored already. Downloads overlap, and one transfer comes in several layouts.

Lines are the same when day, amount and payer are, and no number or account tells them apart.
Each stored line stands for one line of a file, so two like transfers on one day both count.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Q

from billing.payments.bank_statements.entries import Entry, Movement
from billing.payments.bank_statements.models import StatementLine
from billing.payments.bank_statements.names import may_be_one_name, name_key
from core.tables.importing import contradiction

# Some layouts cut a name short, but none to less than this.
_KEPT_LETTERS = 8

_Likeness = tuple[date, str, int, str]
_Number = tuple[str, str, date, str, str]


def likeness(line: Entry | StatementLine) -> _Likeness:
    return line.date, line.movement, line.amount, name_key(line.payer)[:_KEPT_LETTERS]


def same_payer(one: str, other: str) -> bool:
    shorter, longer = sorted(map(name_key, (one, other)), key=len)
    return shorter == longer or (len(shorter) >= _KEPT_LETTERS and longer.startswith(shorter))


def same_account(one: str, other: str) -> bool:
    return one == other or not (one and other)


class Repeats:
    def __init__(self, entries: list[Entry]) -> None:
        days = {each.date for each in entries}
        # Those that no line of this file has yet been found to be.
        self._free: dict[_Likeness, dict[int, StatementLine]] = defaultdict(dict)
        self._numbered: dict[_Number, StatementLine] = {}
        for line in StatementLine.objects.filter(date__in=days).order_by("pk"):
            self._free[likeness(line)][line.pk] = line
            self.note(line)
        for entry in entries:
            if known := self._numbered.get(_number(entry)):
                self._free[likeness(known)].pop(known.pk, None)
        self._strays = _strays(entries)
        self.renumbered: list[StatementLine] = []

    def note(self, line: StatementLine) -> None:
        for layout, reference in line.references.items():
            self._numbered[line.account, layout, line.date, line.movement, reference] = line

    def is_stored(self, entry: Entry) -> bool:
        if known := self._numbered.get(_number(entry)):
            if known.amount != entry.amount:
                raise contradiction("amount", entry.amount, known.amount)
            if known.payer and not same_payer(known.payer, entry.payer):
                raise contradiction("payer", entry.payer, known.payer)
            return True
        for line in self._like(entry):
            if not entry.reference or line.references.get(entry.layout) in (None, entry.reference):
                del self._free[likeness(entry)][line.pk]
                self._learn(line, entry)
                return True
        return False

    def has_twin(self, entry: Entry) -> bool:
        """A stored line differs only in its number, or in how its name or its day is given."""
        strays = (line for day in _days(entry) for line in self._strays[day, entry.amount])
        return any(self._like(entry)) or any(
            same_account(line.account, entry.account) and may_be_one_name(line.payer, entry.payer)
            for line in strays
        )

    def _like(self, entry: Entry) -> Iterable[StatementLine]:
        return (
            line
            for line in self._free[likeness(entry)].values()
            if same_account(line.account, entry.account) and same_payer(line.payer, entry.payer)
        )

    def _learn(self, line: StatementLine, entry: Entry) -> None:
        if entry.reference or (entry.account and not line.account):
            line.references |= {entry.layout: entry.reference} if entry.reference else {}
            line.account = line.account or entry.account
            self.note(line)
            self.renumbered.append(line)


def _days(line: Entry | StatementLine) -> set[date]:
    return {line.date, line.value_date or line.date}


def _strays(entries: list[Entry]) -> dict[tuple[date, int], list[StatementLine]]:
    """By day and amount, the stored money of the file's days that the file does not list so."""
    days = {day for each in entries for day in _days(each)}
    listed = {(each.date, each.amount, name_key(each.payer)) for each in entries}
    stored = StatementLine.objects.filter(
        Q(date__in=days) | Q(value_date__in=days), movement=Movement.IN
    )
    found = defaultdict(list)
    for line in stored:
        if (line.date, line.amount, name_key(line.payer)) not in listed:
            for day in _days(line):
                found[day, line.amount].append(line)
    return found


def _number(entry: Entry) -> _Number:
    return entry.account, entry.layout, entry.date, entry.movement, entry.reference
