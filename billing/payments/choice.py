"""Which way each open bill is to be paid, by the customer's choice and the terms."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from functools import cache, partial
from typing import NamedTuple

from contracts.editions import stored_catalogue
from contracts.terms.edition import Edition
from core.db import array, fetch


class Way(StrEnum):
    DEBIT = "debit"
    CARD = "card"
    SLIP = "slip"
    # A bank or a card company has been asked, and has not answered.
    UNDER_WAY = "under_way"


class Owed(NamedTuple):
    contract_id: int
    bill_id: int
    amount: int
    obligation_date: date
    due_date: date
    free_date: date
    plan: str
    method_id: int | None
    chosen: str | None
    chosen_since: date | None
    debit_pending: bool
    under_way: bool
    debit_failed: bool
    debited: bool
    card_tried: bool
    stopped: bool
    with_agency: bool
    paused: bool
    # The due date of the contract's oldest open bill.
    oldest_due_date: date


# OFFSET 0 keeps each test an index probe. Without it, the planner hashes the whole table.
_OWED = """
SELECT o.contract_id, o.bill_id, o.amount, o.obligation_date, o.due_date, o.free_date, c.plan,
       m.id, m.kind, m.since_date,
       EXISTS (SELECT FROM billing_method p WHERE p.contract_id = c.id AND p.status = 'pending'
               AND p.kind = 'debit' OFFSET 0),
       EXISTS (SELECT FROM billing_debititem d WHERE d.contract_id = c.id
               AND d.result IS NULL OFFSET 0)
       OR EXISTS (SELECT FROM billing_cardcharge g WHERE g.contract_id = c.id
                  AND g.status IN ('unknown', 'needs_customer') OFFSET 0),
       EXISTS (SELECT FROM billing_debititem d WHERE d.bill_id = o.bill_id
               AND d.result NOT IN ('0', '8', '-') OFFSET 0),
       EXISTS (SELECT FROM billing_debititem d WHERE d.bill_id = o.bill_id
               AND d.result = '0' OFFSET 0),
       EXISTS (SELECT FROM billing_cardcharge g WHERE g.contract_id = c.id
               AND o.bill_id = ANY(g.bill_ids) OFFSET 0),
       EXISTS (SELECT FROM billing_case k WHERE k.contract_id = c.id
               AND k.stage = 'stopped' OFFSET 0),
       EXISTS (SELECT FROM billing_pause u WHERE u.contract_id = c.id AND u.kind = 'agency'
               AND u.ended_date IS NULL OFFSET 0),
       EXISTS (SELECT FROM billing_pause u WHERE u.contract_id = c.id AND u.ended_date IS NULL
               AND u.kind IN ('later_date', 'instalments')
               AND coalesce(u.until_date >= %(on)s, true) OFFSET 0),
       min(o.due_date) OVER (PARTITION BY o.contract_id)
FROM billing_openitem o JOIN contracts_contract c ON c.id = o.contract_id
LEFT JOIN billing_method m ON m.contract_id = c.id AND m.status = 'active'
WHERE o.contract_id = ANY(%(ids)s::bigint[]) AND o.bill_id IS NOT NULL
ORDER BY o.contract_id, o.obligation_date, o.bill_id
"""


def ways_to_pay(contract_ids: Iterable[int], on: date) -> list[tuple[Owed, Way]]:
    terms = cache(partial(stored_catalogue().in_force, day=on))
    bills: dict[int, Owed] = {}
    for owed in map(Owed._make, fetch(_OWED, {"ids": array(contract_ids), "on": on})):
        # A bill that was corrected upwards is open in two parts, and is asked for as one.
        first = bills.get(owed.bill_id)
        bills[owed.bill_id] = first._replace(amount=first.amount + owed.amount) if first else owed
    return [(owed, way_to_pay(owed, terms(owed.plan), on)) for owed in bills.values()]


def way_to_pay(owed: Owed, edition: Edition, on: date) -> Way:
    rule = edition.payment_methods
    if owed.under_way:
        return Way.UNDER_WAY
    falls_back = (
        owed.with_agency
        # Collecting it all at once would undo a later date or instalments that were agreed.
        or owed.paused
        # What was collected for this bill may have settled an older one. It is not taken twice.
        or owed.debited
        or owed.card_tried
        or (owed.debit_pending and rule.slip_while_debit_pending)
        or (owed.debit_failed and rule.slip_after_failed_debit)
        or (owed.stopped and rule.slip_while_stopped)
        or (owed.oldest_due_date < min(owed.obligation_date, on) and rule.slip_while_in_arrears)
        or (owed.chosen == Way.CARD and edition.card_payment is None)
    )
    return Way.SLIP if falls_back or owed.chosen is None else Way(owed.chosen)


def delay_is_ours(asked: list[Owed]) -> bool:
    """The first try at the oldest debt, by a method that was in place in time."""
    first = asked[0]
    in_time = first.chosen_since is not None and first.chosen_since <= first.free_date
    return (
        in_time
        and first.due_date == first.oldest_due_date
        and not any(o.debit_failed for o in asked)
    )
