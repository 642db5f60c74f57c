"""Works an account out from its first bill: what is open, and what lateness has cost."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import NamedTuple

from billing.books.extras import Extra, all_extras, are_fees
from billing.books.sundries.models import ALLOWED_LINES
from billing.rating.allocation import Credit, Late, deadlines, take_back
from billing.rating.settlement import Debt, Settled, charges_apart, late_amounts, parts_of, settle
from billing.rating.sundries import Sundry, netted, shares_of, unpack_sundries
from contracts.editions import stored_editions
from contracts.terms.edition import Edition
from core.calendar import LostDays
from core.db import array, fetch
from core.pause import Restores

OPEN_COLUMNS = "contract_id bill_id amount obligation_date due_date free_date ground_date".split()
_NONE_LOST = LostDays()

_BILLS = f"""
SELECT b.contract_id, b.replaces_id,
       (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL,
       coalesce(b.counted_from, b.obligation_date), b.end_date, b.id, b.total, b.due_date,
       b.early_date, b.charge, b.charge_tax, s.terms_id, s.tax_percent, b.sequence, b.issue_date,
       CASE WHEN NOT b.gas THEN b.extras END, b.sundries, {ALLOWED_LINES}
FROM billing_bill b JOIN billing_basis s ON s.id = b.basis_id
WHERE b.contract_id = ANY(%s::bigint[]) ORDER BY b.id
"""

_REFUNDS = """
SELECT contract_id, date, amount FROM billing_refund
WHERE contract_id = ANY(%s::bigint[]) AND status <> 'cancelled' ORDER BY date, id
"""
# Its time of storing is slow to read, and matters only after a restore.
_PAYMENTS = """
SELECT contract_id, CASE WHEN created_at >= (SELECT min(began_at) FROM core_pause)
       THEN created_at END, counted_date, amount, excused, source = 'write_off',
       id, excused_from, last_sequence, fee_bill_id FROM billing_payment
WHERE contract_id = ANY(%s::bigint[]) AND reversed_date IS NULL ORDER BY id
"""


@dataclass
class Books:
    contract_id: int
    extras: list[Extra]
    debts: list[Debt] = field(default_factory=list)
    paid: list[Credit] = field(default_factory=list)
    refunds: list[tuple[date, int]] = field(default_factory=list)

    @property
    def bills(self) -> list[list[Debt]]:
        """Each standing bill's parts, less the late amounts and fees that were given back."""
        reduced: dict[int | None, int] = defaultdict(int)
        for extra in self.extras:
            reduced[extra.bill_id] += extra.reduced
        bills: dict[int, list[Debt]] = defaultdict(list)
        for debt in self.debts:
            # A bill's first part is the one that carries its extras.
            off = reduced.pop(debt.bill_id, 0)
            bills[debt.bill_id].append(debt._replace(total=debt.total - off) if off else debt)
        return [each for parts in bills.values() for each in charges_apart(parts)]


class Position(NamedTuple):
    open_items: list[tuple[object, ...]]
    # By the end of the period that was paid late.
    late: dict[date, tuple[Late, Edition]]


def load_books(contract_ids: Sequence[int]) -> list[Books]:
    ids, extras = [array(contract_ids)], all_extras(contract_ids)
    books = {pk: Books(pk, extras.get(pk, [])) for pk in contract_ids}
    editions = stored_editions()
    # Each bill, then those that it replaced.
    versions: dict[int, list[Debt]] = {}
    for contract_id, replaces, stands, *row in fetch(_BILLS, ids):
        *values, terms_id, percent, count, issued, alone, sundries, allowed = row
        bill = Debt._make([*values, editions[terms_id], percent, count, issued, are_fees(alone), 0])
        if sundries or allowed:
            bill = _with_lines(bill, unpack_sundries(sundries), unpack_sundries(allowed))
        versions[bill.bill_id] = [bill, *versions.get(replaces, [])]
        if stands:
            books[contract_id].debts += parts_of(versions[bill.bill_id])
    for contract_id, day, amount in fetch(_REFUNDS, ids):
        books[contract_id].refunds.append((day, amount))
    restores = Restores()
    for contract_id, stored_at, *values in fetch(_PAYMENTS, ids):
        lost = restores.lost_by(stored_at) if stored_at else _NONE_LOST
        books[contract_id].paid.append(Credit._make([*values, lost]))
    for each in books.values():
        each.debts.sort(key=lambda debt: debt[:4])
    return list(books.values())


def _with_lines(bill: Debt, issued: Sequence[Sundry], allowed: Sequence[Sundry]) -> Debt:
    gas, tax, charges = shares_of(bill.charge, bill.charge_tax, netted([*issued, *allowed]))
    total = bill.total + sum(line.amount for line in allowed)
    return bill._replace(total=total, charge=gas, charge_tax=tax, sundry=charges)


class Settlement(NamedTuple):
    bills: list[Settled]
    # What is left of each payment that no bill has used up.
    spare: list[Credit]
    # Refunds that no payment is left to cover, each by its day.
    short: list[tuple[date, int]]


def settlement_of(books: Books) -> Settlement:
    payments, short = books.paid, []
    for day, amount in books.refunds:
        payments, lacking = take_back(payments, day, amount)
        if lacking:
            short.append((day, lacking))
    return Settlement(*settle(books.bills, payments), short)


def open_dates(
    since: date, due: date, early: date | None, edition: Edition, only_charges: bool
) -> tuple[date, ...]:
    """Those of an open item. Charges alone are never a ground for a stop."""
    dates = deadlines(since, due, early, edition)
    return (*dates[:3], date.max) if only_charges else dates


def work_out(books: Books) -> Position:
    bills, spare, short = settlement_of(books)
    # Nobody has been billed for a shortfall, so it is no ground for a stop.
    items: list[tuple[object, ...]] = [
        (books.contract_id, None, yen, day, day, day, None) for day, yen in short
    ]
    if spare:
        surplus = sum(credit.amount for credit in spare)
        items.append((books.contract_id, None, -surplus, None, None, None, None))
    lates: dict[date, tuple[Late, Edition]] = {}
    for bill_id, group in groupby((b for b in bills if b.unpaid), lambda b: b.standing.bill_id):
        unpaid = list(group)
        debt = unpaid[0].standing
        dates = open_dates(debt.obligation, debt.due, debt.early, debt.edition, debt.is_sundry)
        items.append((books.contract_id, bill_id, sum(each.unpaid for each in unpaid), *dates))
    for bill in bills:
        debt = bill.standing
        for late in late_amounts(bill):
            if debt.period_end in lates:
                before = lates[debt.period_end][0]
                late = Late(before.yen + late.yen, late.date, before.steps + late.steps)
            lates[debt.period_end] = late, debt.edition
    return Position(items, lates)
