"""Works an account out from its first bill: what is open, and what lateness has cost."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from billing.rating.allocation import Credit, Late, allocate, deadlines, late_for, take_back
from billing.rating.charges import tax_within
from billing.rating.late import Payable
from billing.receivables.extras import Extra, all_extras
from contracts.models import TermsFile
from contracts.terms.edition import Edition
from core.db import array, fetch

OPEN_COLUMNS = "contract_id bill_id amount obligation_date due_date free_date ground_date".split()

_BILLS = """
SELECT b.contract_id, b.replaces_id,
       (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL,
       b.obligation_date, b.end_date, b.id, b.total, b.due_date, b.early_date,
       b.charge, b.charge_tax, s.terms_id, s.tax_percent
FROM billing_bill b JOIN billing_basis s ON s.id = b.basis_id
WHERE b.contract_id = ANY(%s::bigint[]) ORDER BY b.id
"""
_REFUNDS = """
SELECT contract_id, date, amount FROM billing_refund
WHERE contract_id = ANY(%s::bigint[]) AND status <> 'cancelled' ORDER BY date, id
"""
_PAYMENTS = """
SELECT contract_id, counted_date, amount, excused, source = 'write_off' FROM billing_payment
WHERE contract_id = ANY(%s::bigint[]) AND reversed_date IS NULL ORDER BY id
"""


class Debt(NamedTuple):
    """A standing bill, or the part of one that has been owed since one day."""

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


@dataclass
class Books:
    contract_id: int
    extras: list[Extra]
    debts: list[Debt] = field(default_factory=list)
    paid: list[Credit] = field(default_factory=list)
    refunds: list[tuple[date, int]] = field(default_factory=list)


class Position(NamedTuple):
    open_items: list[tuple[object, ...]]
    # By the end of the period that was paid late.
    late: dict[date, tuple[Late, Edition]]


def load_books(contract_ids: Sequence[int]) -> list[Books]:
    ids, extras = [array(contract_ids)], all_extras(contract_ids)
    books = {pk: Books(pk, extras.get(pk, [])) for pk in contract_ids}
    editions = {file.pk: file.edition for file in TermsFile.objects.all()}
    # Each bill, then those that it replaced.
    versions: dict[int, list[Debt]] = {}
    for contract_id, replaces, stands, *values, terms_id, percent in fetch(_BILLS, ids):
        bill = Debt._make([*values, editions[terms_id], percent])
        versions[bill.bill_id] = [bill, *versions.get(replaces, [])]
        if stands:
            books[contract_id].debts += _parts(versions[bill.bill_id])
    for contract_id, day, amount in fetch(_REFUNDS, ids):
        books[contract_id].refunds.append((day, amount))
    for contract_id, *values in fetch(_PAYMENTS, ids):
        books[contract_id].paid.append(Credit(*values))
    for each in books.values():
        each.debts.sort(key=lambda debt: debt[:4])
    return list(books.values())


def _parts(versions: Sequence[Debt]) -> Iterator[Debt]:
    """When a correction raises a bill, only the increase gets the new dates."""
    rest = versions[0]
    for later, earlier in pairwise(versions):
        if earlier.charge < later.charge and earlier.obligation < rest.obligation:
            kept = min(earlier.charge, rest.charge)
            added, tax = rest.charge - kept, tax_within(kept, rest.tax_percent)
            if added:
                yield rest._replace(total=added, charge=added, charge_tax=rest.charge_tax - tax)
            rest = rest._replace(total=rest.total - added, charge=kept, charge_tax=tax)
            rest = rest._replace(
                obligation=earlier.obligation, due=earlier.due, early=earlier.early
            )
    yield rest


def work_out(books: Books) -> Position:
    reduced: dict[int | None, int] = defaultdict(int)
    for extra in books.extras:
        reduced[extra.bill_id] += extra.reduced
    # A bill's first part is the one that carries its extras.
    owed = [debt.total - reduced.pop(debt.bill_id, 0) for debt in books.debts]
    position, payments = Position([], {}), books.paid
    for day, amount in books.refunds:
        payments, short = take_back(payments, day, amount)
        if short:
            # Nobody has been billed for it, so it is no ground for a stop.
            position.open_items.append((books.contract_id, None, short, day, day, day, None))
    parts, surplus = allocate(owed, payments)
    if surplus:
        position.open_items.append((books.contract_id, None, -surplus, None, None, None, None))
    for debt, amount, paid in zip(books.debts, owed, parts, strict=True):
        if unpaid := amount - sum(part.amount for part in paid):
            dates = deadlines(debt.obligation, debt.due, debt.early, debt.edition)
            position.open_items.append((books.contract_id, debt.bill_id, unpaid, *dates))
        payable = Payable(debt.charge, debt.charge_tax, debt.due, debt.early)
        if late := late_for(payable, paid, debt.edition):
            if debt.period_end in position.late:
                before = position.late[debt.period_end][0]
                late = Late(before.yen + late.yen, late.date, before.steps + late.steps)
            position.late[debt.period_end] = late, debt.edition
    return position
