"""The entries that each event makes."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from billing.ledger.models import Account, Entry, Event
from core.db import copy_rows

_RECEIVABLE, _SALES, _TAX = Account.RECEIVABLE.value, Account.SALES.value, Account.TAX.value
_BILL, _REVERSAL = Event.BILL.value, Event.REVERSAL.value


class Posting(NamedTuple):
    retailer_id: int
    contract_id: int
    date: date
    event: str
    debit: str
    credit: str
    amount: int
    bill_id: int | None


def for_bill(
    retailer_id: int, contract_id: int, bill_id: int, day: date, total: int, tax: int
) -> Iterator[Posting]:
    for credit, amount in (_SALES, total - tax), (_TAX, tax):
        if amount:
            yield Posting(
                retailer_id, contract_id, day, _BILL, _RECEIVABLE, credit, amount, bill_id
            )


def reversing(posting: Posting) -> Posting:
    return posting._replace(event=_REVERSAL, debit=posting.credit, credit=posting.debit)


def post(postings: Sequence[Posting]) -> None:
    copy_rows(Entry, Posting._fields, postings)
