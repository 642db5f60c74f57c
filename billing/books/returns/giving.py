"""Stores return invoices and sends them. The caller holds the lock on their contracts."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import Q

from billing.books.returns.models import Returned, ReturnInvoice
from billing.books.returns.words import notice_words
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from core.bulk import copy_rows, reserve_ids
from core.db import among

_COLUMNS = "id", "bill_id", "date", "items", "total", "tax", "untaxed", "reissued"
_SHOWN = "bill__basis", "bill__holder__customer", "bill__reversal__correction"


class Fall(NamedTuple):
    bill_id: int
    items: Sequence[Returned]
    tax: int
    untaxed: int
    reissued: bool = False

    @property
    def total(self) -> int:
        return sum(item.amount for item in self.items)


def give_returns(falls: Iterable[Fall], on: date) -> None:
    if ids := store_returns(falls, on):
        _send(ids, on)


def store_returns(falls: Iterable[Fall], on: date) -> list[int]:
    """For a caller that tells the customers itself."""
    falls = [fall for fall in falls if fall.total > 0]
    stored = dict(zip(reserve_ids(ReturnInvoice, len(falls)), falls, strict=True))
    rows = [
        (pk, f.bill_id, on, json.dumps(f.items, default=str), f.total, f.tax, f.untaxed, f.reissued)
        for pk, f in stored.items()
    ]
    copy_rows(ReturnInvoice, _COLUMNS, rows)
    return list(stored)


def _send(ids: Sequence[int], on: date) -> None:
    """The mail of a corrected bill leads to its return. Any other gets a letter of its own.

    That holds for a corrected bill on paper too, which may be replaced before it is printed.
    """
    by_mail = Q(bill__holder__customer__wants_paper=False) & ~Q(bill__holder__customer__email="")
    papers = ReturnInvoice.objects.filter(pk__in=among(ids)).exclude(by_mail & Q(reissued=True))
    papers = papers.select_related(*_SHOWN)
    on_paper = {each.bill.contract_id for each in papers if each.bill.holder.customer.wants_paper}
    give_notices([_notice(paper) for paper in papers], on, on_paper)


def post_returns_of(corrected_ids: Sequence[int], on: date) -> None:
    """For corrected bills whose mail was to lead to them, and has been lost."""
    papers = ReturnInvoice.objects.filter(bill__replacements__in=corrected_ids, reissued=True)
    papers = papers.select_related(*_SHOWN)
    give_notices([_notice(p) for p in papers], on, {p.bill.contract_id for p in papers})


def _notice(paper: ReturnInvoice) -> Notice:
    bill, write = paper.bill, partial(notice_words, paper)
    return worded(
        bill.contract_id, Notice.Kind.RETURN, write, f"/bills/{bill.number}/", bill.holder_id
    )
