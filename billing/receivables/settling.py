"""Keeps open items and late amounts true. The caller holds the lock on the contracts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from billing.books.extras import Extra, fall_of, pack_steps, reduction_postings
from billing.books.open_items import Addition, OpenItem
from billing.books.posting import Posting, post
from billing.books.replay import OPEN_COLUMNS, Books, Position, load_books, work_out
from billing.books.returns.giving import give_returns
from billing.rating.allocation import Late
from billing.rating.steps import Kind, step
from billing.receivables.case_review import review_cases
from billing.receivables.write_offs import take_back_write_offs
from contracts.models import Contract
from contracts.terms.edition import Edition
from core.bulk import copy_rows
from core.db import among, array, execute, fetch

_OPEN = """
SELECT contract_id, id, amount, obligation_date, free_date FROM billing_openitem
WHERE contract_id = ANY(%s::bigint[]) ORDER BY obligation_date, bill_id
"""
_BACK_DATED = """
SELECT new.id FROM unnest(%s::bigint[], %s::date[]) AS new (id, day) WHERE (
    SELECT max(counted_date) FROM billing_payment WHERE contract_id = new.id
) > new.day
"""


class Paid(NamedTuple):
    contract_id: int
    date: date
    amount: int


class _Item(NamedTuple):
    id: int
    amount: int
    since: date | None
    free_date: date | None


def settle_payments(payments: Sequence[Paid], on: date) -> None:
    """For payments that were just stored. Most clear one open bill in time, and need no more."""
    by_contract: dict[int, list[Paid]] = defaultdict(list)
    for paid in payments:
        by_contract[paid.contract_id].append(paid)
    items: dict[int, list[_Item]] = defaultdict(list)
    for contract_id, *values in fetch(_OPEN, [array(by_contract)]):
        items[contract_id].append(_Item(*values))
    firsts = [min(paid.date for paid in group) for group in by_contract.values()]
    back_dated = {row[0] for row in fetch(_BACK_DATED, [array(by_contract), array(firsts)])}
    simple = {
        contract_id: items[contract_id][0].id
        for contract_id, (paid, *more) in by_contract.items()
        if not more and contract_id not in back_dated and _clears(paid, items[contract_id])
    }
    execute("DELETE FROM billing_openitem WHERE id = ANY(%s::bigint[])", [array(simple.values())])
    review_cases(list(simple), on)
    resettle([contract_id for contract_id in by_contract if contract_id not in simple], on)


def _clears(paid: Paid, items: list[_Item]) -> bool:
    if len(items) != 1:
        return False
    (item,) = items
    # Money from before its day may have been late for the bill that this one corrects.
    in_time = item.since and item.free_date and item.since <= paid.date <= item.free_date
    return item.amount == paid.amount and bool(in_time)


def resettle(contract_ids: Sequence[int], on: date) -> None:
    """After anything else: a part, late or reversed payment, a refund, or a corrected bill."""
    remaining = contract_ids
    while remaining:
        changes, rows, recovered = _LateChanges(on), [], []
        for books in load_books(remaining):
            if take_back_write_offs(books, on):
                recovered.append(books.contract_id)
                continue
            position = work_out(books)
            changes.bring_into_line(books, position)
            rows += position.open_items
        execute(
            "DELETE FROM billing_openitem WHERE contract_id = ANY(%s::bigint[])", [array(remaining)]
        )
        copy_rows(OpenItem, OPEN_COLUMNS, rows)
        # Giving back a late amount frees money for later bills, so those accounts go round again.
        remaining = changes.write() + recovered
    review_cases(contract_ids, on)


class _LateChanges:
    def __init__(self, on: date) -> None:
        self._on = on
        self._dropped: list[int] = []
        self._raised: list[Addition] = []
        self._reduced: list[tuple[Extra, int, Books]] = []

    def bring_into_line(self, books: Books, position: Position) -> None:
        raised: dict[date, list[Extra]] = defaultdict(list)
        for extra in books.extras:
            if extra.period_end:
                raised[extra.period_end].append(extra)
        for end in raised.keys() | position.late.keys():
            late, edition = position.late.get(end, (None, None))
            billed = [extra for extra in raised[end] if extra.bill_id]
            waiting = [extra for extra in raised[end] if not extra.bill_id]
            lacking = (late.yen if late else 0) - sum(extra.net for extra in billed)
            if waiting and late and [(e.amount, e.date) for e in waiting] == [(lacking, late.date)]:
                continue
            self._dropped += [extra.id for extra in waiting]
            if late and edition and lacking > 0:
                self._raised.append(_addition(books.contract_id, end, late, lacking, edition))
            for extra in reversed(billed):
                if (off := min(-lacking, extra.net)) > 0:
                    self._reduced.append((extra, extra.reduced + off, books))
                    lacking += off

    def write(self) -> list[int]:
        """Returns the contracts that had a billed amount reduced."""
        if self._dropped:
            Addition.objects.filter(pk__in=among(self._dropped)).delete()
        Addition.objects.bulk_create(self._raised)
        contracts = Contract.objects.filter(
            pk__in={books.contract_id for *_, books in self._reduced}
        )
        retailers = dict(contracts.values_list("pk", "customer__retailer"))
        postings: list[Posting] = []
        falls = []
        for extra, reduced, books in self._reduced:
            bill = next(debt for debt in books.debts if debt.bill_id == extra.bill_id)
            percent, how = bill.tax_percent, bill.edition.tax.round
            postings += reduction_postings(
                extra, reduced, retailers[books.contract_id], percent, self._on, how
            )
            falls.append(fall_of(extra, reduced, percent, how))
        post(postings)
        give_returns(falls, self._on)
        Addition.objects.bulk_update(
            [Addition(pk=extra.id, reduced=reduced) for extra, reduced, _ in self._reduced],
            ["reduced"],
        )
        return list(retailers)


def _addition(contract_id: int, end: date, late: Late, lacking: int, edition: Edition) -> Addition:
    rule = edition.late_payment
    before = (
        [step(Kind.ALREADY_BILLED, rule.clause, lacking - late.yen)] if lacking < late.yen else []
    )
    return Addition(
        contract_id=contract_id,
        kind=rule.kind,
        date=late.date,
        period_end=end,
        amount=lacking,
        clause=rule.clause,
        working=pack_steps([*late.steps, *before], rule.clause),
    )


def in_credit(contract_ids: Iterable[int]) -> set[int]:
    sql = "SELECT contract_id FROM billing_openitem WHERE amount < 0 AND contract_id = ANY(%s)"
    return {pk for (pk,) in fetch(sql, [array(contract_ids)])}
