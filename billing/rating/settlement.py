"""支払順序: which money paid which bill, and by which dates its lateness is judged.

A bill that corrections have raised is a list of parts, oldest first: what was first asked, and then
each increase, with the dates that its own bill printed. The last has the standing bill's dates.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate, chain, groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from billing.rating.allocation import Credit, Late, allocate, late_for
from billing.rating.late import Payable
from billing.rating.tax import added_tax, tax_within
from contracts.terms.edition import Edition

# A bill's place in a list, and a part's within it.
Place = tuple[int, int]
_TOTAL, _AMOUNT = attrgetter("total"), attrgetter("amount")


class Debt(NamedTuple):
    """A standing bill, or the part of one that has been owed since one day."""

    # The day that its deadlines count from.
    obligation: date
    period_end: date
    bill_id: int
    total: int
    due: date
    early: date | None
    charge: int
    charge_tax: int
    edition: Edition
    tax_percent: Decimal
    # The count and the day of the bill that first asked for it.
    sequence: int = 0
    issued: date = date.min
    # Neither gas nor a late amount.
    is_fee: bool = False
    # The charges among its total. `charge` is then the gas less any credits.
    sundry: int = 0

    @property
    def is_sundry(self) -> bool:
        return self.is_fee and self.sundry > 0


class Settled(NamedTuple):
    """One bill's parts, with the money that went to each."""

    parts: Sequence[Debt]
    paid: list[list[Credit]]

    @property
    def standing(self) -> Debt:
        return self.parts[-1]

    @property
    def unpaid(self) -> int:
        return sum(map(_TOTAL, self.parts)) - sum(map(_AMOUNT, chain(*self.paid)))


def parts_of(versions: Sequence[Debt]) -> list[Debt]:
    """`versions` is a standing bill, and then each that it replaced."""
    rest, increases = versions[0], []
    for later, earlier in pairwise(versions):
        if earlier.charge < later.charge and earlier.obligation < rest.obligation:
            kept = min(earlier.charge, rest.charge)
            added, tax = (
                rest.charge - kept,
                tax_within(kept, rest.tax_percent, rest.edition.tax.round),
            )
            increases.append(
                rest._replace(total=added, charge=added, charge_tax=rest.charge_tax - tax)
            )
            rest = rest._replace(total=rest.total - added, charge=kept, charge_tax=tax)
            rest = rest._replace(
                obligation=earlier.obligation, due=earlier.due, early=earlier.early
            )
        rest = rest._replace(sequence=earlier.sequence, issued=earlier.issued)
    return [rest, *reversed(increases)]


def charges_apart(parts: Sequence[Debt]) -> list[list[Debt]]:
    """A bill's charges are settled as a fee would be, straight after the rest of that bill."""
    first, standing = parts[0], parts[-1]
    if not standing.sundry:
        return [list(parts)]
    charges = standing._replace(
        total=standing.sundry,
        charge=0,
        charge_tax=0,
        is_fee=True,
        sequence=first.sequence,
        issued=first.issued,
    )
    rest = first._replace(total=first.total - standing.sundry), *parts[1:]
    return [[part._replace(sundry=0) for part in rest], [charges]]


def settle(
    bills: Sequence[Sequence[Debt]], money: Iterable[Credit]
) -> tuple[list[Settled], list[Credit]]:
    """Gives each credit its debts, in the order of payment. Also returns what is left of each."""
    settled = [Settled(parts, [[] for _ in parts]) for parts in bills]
    owed = {(n, k): part.total for n, parts in enumerate(bills) for k, part in enumerate(parts)}
    spare = []
    for credit in sorted(money, key=_when_paid):
        owed = {place: yen for place, yen in owed.items() if yen}
        left = credit.amount
        for n, k in _in_turn(credit, bills, owed):
            if used := min(left, owed[n, k]):
                is_ours = (credit.excused_from or date.max) <= bills[n][k].period_end
                lost = credit.lost.since(bills[n][k].obligation)
                settled[n].paid[k].append(
                    credit._replace(amount=used, excused=credit.excused or is_ours, lost=lost)
                )
                owed[n, k] -= used
                left -= used
        if left:
            spare.append(credit._replace(amount=left))
    return settled, spare


def _in_turn(
    credit: Credit, bills: Sequence[Sequence[Debt]], owed: Mapping[Place, int]
) -> list[Place]:
    """Charges wait behind all the gas, unless the money is exactly some whole bills.

    So whoever pays each bill owes nothing on it, and whoever pays only the gas owes no gas.
    """

    def ordered(these: Sequence[Sequence[Debt]]) -> list[Place]:
        ranks = {(n, k): _rank(credit, these[n], k) for n, k in owed}
        return [place for _, place in sorted((r, place) for place, r in ranks.items() if r)]

    # Only a write-off can be kept from a bill.
    if len(owed) == 1 and not credit.written_off:
        return list(owed)
    if any(bills[n][k].is_sundry for n, k in owed):
        with_gas = ordered(
            [[p._replace(is_fee=False) if p.is_sundry else p for p in b] for b in bills]
        )
        by_bill = groupby(with_gas, lambda place: bills[place[0]][0].bill_id)
        if credit.amount in accumulate(sum(owed[each] for each in group) for _, group in by_bill):
            return with_gas
    return ordered(bills)


def _when_paid(credit: Credit) -> tuple[object, ...]:
    order = 0 if credit.last_sequence is None else credit.id
    return credit.date, order, credit.amount, credit.excused, credit.written_off


def _rank(credit: Credit, bill: Sequence[Debt], place: int) -> tuple[object, ...] | None:
    """Where this part of a bill comes for this credit. None if it cannot go there."""
    debt, parts = bill[place], bill[place:]
    if credit.last_sequence is None:
        return debt[:4]
    if debt.bill_id == credit.fee_bill_id:
        return (0,)
    # A write-off follows a correction that moves gas between the bills that it cleared.
    was_there = (bill[0] if credit.written_off else debt).sequence <= credit.last_sequence
    if was_there and (credit.written_off or debt.issued <= credit.date):
        # What was unpaid at a correction has its place by the new bill's dates.
        since = max(part.obligation for part in parts if part is debt or _follows(credit, part))
        return 1, debt.is_fee, since, debt.period_end, debt.bill_id
    # Money that is left over meets bills as they come. A write-off meets none.
    return None if credit.written_off else (2, debt.sequence)


def _follows(credit: Credit, increase: Debt) -> bool:
    """Whether it was paid under the bill that asked for this increase."""
    return credit.last_sequence is not None and credit.date >= increase.obligation


def late_amounts(bill: Settled) -> Iterator[Late]:
    """One that had arisen before a correction stands. The rest goes by the later bill's dates."""
    if _is_all_in_time(bill):
        return
    charge, tax, paid = 0, 0, list[Credit]()
    for part, money, increase in zip(bill.parts, bill.paid, [*bill.parts[1:], None], strict=True):
        charge, tax, paid = charge + part.charge, tax + part.charge_tax, paid + money
        if increase is None or _was_paid_before(increase, charge, paid):
            added = added_tax(part.edition.tax, part.tax_percent)
            owed = Payable(charge, tax, part.due, part.early, added)
            if late := late_for(owed, paid, part.edition):
                yield late
            charge, tax, paid = 0, 0, []


def _is_all_in_time(bill: Settled) -> bool:
    """By the first deadline of any part, as nearly every bill is."""
    first = min([min(part.due, part.early or part.due) for part in bill.parts])
    return all(credit.date <= first for money in bill.paid for credit in money)


def _was_paid_before(increase: Debt, charge: int, paid: list[Credit]) -> bool:
    (to_charge,), _rest = allocate([charge], paid)
    return sum(each.amount for each in to_charge if not _follows(each, increase)) == charge


def was_overdue(bill: Settled) -> bool:
    """Whether money came after the due date by the customer's own delay, or never came."""
    return not bill.standing.is_sundry and any(
        credit.judged_date > bill.standing.due and (credit.written_off or not credit.excused)
        for money in bill.paid
        for credit in money
    )
