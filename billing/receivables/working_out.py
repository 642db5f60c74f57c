"""Works an account out from its first bill: what is open, and what lateness has cost."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.rating.allocation import Credit, Late, allocate, deadlines, late_for
from billing.rating.late import Payable
from billing.receivables.extras import Extra, all_extras
from contracts.models import TermsFile
from contracts.terms.edition import Edition
from core.db import array, fetch

OPEN_COLUMNS = "contract_id bill_id amount obligation_date due_date free_date ground_date".split()

_BILLS = """
SELECT b.contract_id, b.obligation_date, b.end_date, b.id, b.total, b.due_date, b.early_date,
       b.charge, b.charge_tax, s.terms_id, s.tax_percent
FROM billing_bill b JOIN billing_basis s ON s.id = b.basis_id
WHERE b.contract_id = ANY(%s::bigint[])
  AND (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL
"""
_REFUNDS = """
SELECT contract_id, date, amount FROM billing_refund
WHERE contract_id = ANY(%s::bigint[]) AND status <> 'cancelled'
"""
_PAYMENTS = """
SELECT contract_id, counted_date, amount, excused FROM billing_payment
WHERE contract_id = ANY(%s::bigint[]) AND reversed_date IS NULL
"""


class Debt(NamedTuple):
    """A standing bill. A refund is one too, with no bill, since it takes a credit back."""

    obligation: date
    period_end: date
    bill_id: int
    total: int
    due: date
    early: date | None = None
    charge: int = 0
    charge_tax: int = 0
    edition: Edition | None = None
    tax_percent: Decimal = Decimal(0)


@dataclass
class Books:
    contract_id: int
    extras: list[Extra]
    debts: list[Debt] = field(default_factory=list)
    paid: list[Credit] = field(default_factory=list)


class Position(NamedTuple):
    open_items: list[tuple[object, ...]]
    # By the end of the period that was paid late.
    late: dict[date, tuple[Late, Edition]]


def load_books(contract_ids: Sequence[int]) -> list[Books]:
    ids, extras = [array(contract_ids)], all_extras(contract_ids)
    books = {pk: Books(pk, extras.get(pk, [])) for pk in contract_ids}
    editions = {file.pk: file.edition for file in TermsFile.objects.all()}
    for contract_id, *values, terms_id, percent in fetch(_BILLS, ids):
        books[contract_id].debts.append(Debt._make([*values, editions[terms_id], percent]))
    for contract_id, day, amount in fetch(_REFUNDS, ids):
        books[contract_id].debts.append(Debt(day, day, 0, amount, day))
    for contract_id, *values in fetch(_PAYMENTS, ids):
        books[contract_id].paid.append(Credit(*values))
    for each in books.values():
        each.debts.sort(key=lambda debt: debt[:4])
    return list(books.values())


def work_out(books: Books) -> Position:
    reduced: dict[int | None, int] = defaultdict(int)
    for extra in books.extras:
        reduced[extra.bill_id] += extra.reduced
    owed = [debt.total - reduced[debt.bill_id] for debt in books.debts]
    parts, surplus = allocate(owed, books.paid)
    position = Position(list(_credit_item(books.contract_id, surplus)), {})
    for debt, amount, paid in zip(books.debts, owed, parts, strict=True):
        if unpaid := amount - sum(part.amount for part in paid):
            position.open_items.append(
                (books.contract_id, debt.bill_id or None, unpaid, *_dates(debt))
            )
        payable = Payable(debt.charge, debt.charge_tax, debt.due, debt.early)
        if debt.edition and (late := late_for(payable, paid, debt.edition)):
            position.late[debt.period_end] = late, debt.edition
    return position


def _credit_item(contract_id: int, surplus: int) -> Iterator[tuple[object, ...]]:
    if surplus:
        yield contract_id, None, -surplus, None, None, None, None


def _dates(debt: Debt) -> tuple[date | None, ...]:
    if debt.edition is None:
        # Nobody has been billed for it, so it is no ground for a stop.
        return debt.obligation, debt.due, debt.due, None
    return deadlines(debt.obligation, debt.due, debt.early, debt.edition)
