"""Writing to the ledger."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from billing.books.closed_months import first_open_days
from billing.books.ledger import Entry, Event, LedgerAccount
from core.bulk import copy_rows

_RECEIVABLE, _BILL = LedgerAccount.RECEIVABLE.value, Event.BILL.value
_SALES, _TAX, _INTEREST = (
    LedgerAccount.SALES.value,
    LedgerAccount.TAX.value,
    LedgerAccount.INTEREST.value,
)


class Posting(NamedTuple):
    retailer_id: int | None
    contract_id: int | None
    date: date
    event: str
    debit: str
    credit: str
    amount: int
    bill_id: int | None = None
    tax_percent: int | None = None

    def reversed_as(self, event: Event) -> "Posting":
        return self._replace(event=event, debit=self.credit, credit=self.debit)


class Billed(NamedTuple):
    total: int
    tax: int
    untaxed: int


def for_bill(
    retailer_id: int, contract_id: int, bill_id: int, day: date, billed: Billed
) -> Iterator[Posting]:
    total, tax, untaxed = billed
    for credit, amount in (_SALES, total - tax - untaxed), (_TAX, tax), (_INTEREST, untaxed):
        if amount:
            yield Posting(
                retailer_id, contract_id, day, _BILL, _RECEIVABLE, credit, amount, bill_id
            )


def post(postings: Iterable[Posting]) -> None:
    """One whose month is closed is posted on the first day that is open."""
    if not (rows := [each for each in postings if each.amount]):
        return
    if opens := first_open_days():
        rows = [
            each._replace(date=day)
            if each.date < (day := opens.get(each.retailer_id, date.min))
            else each
            for each in rows
        ]
    copy_rows(Entry, Posting._fields, list(map(tuple, rows)), meanwhile=True)
