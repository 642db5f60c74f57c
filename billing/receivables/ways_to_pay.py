"""Which way each open bill is to be paid, by the customer's choice and the terms."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from billing.books.delivery import delays
from billing.books.extras import are_fees
from billing.books.money.card_charges import CALLED_OFF
from contracts.editions import stored_catalogue
from contracts.terms.edition import Edition
from core.db import array, fetch

# Stripe's least charge in yen.
LEAST_YEN = 50


class Way(StrEnum):
    DEBIT = "debit"
    CARD = "card"
    SLIP = "slip"
    ELECTRICITY = "electricity"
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
    ground_date: date = date.max
    period_start: date = date.min
    # This very bill is with the bank or the card company. `under_way` is about any of them.
    in_flight: bool = False
    card_failed: bool = False
    # Where a debit or card was to pay it by its first deadline: the last day that this was so.
    ours_until: date | None = None
    # The day on which a pause, a stop or a new mandate began to send it by slip.
    slip_since: date | None = None
    # No more bills are coming, for a sum too small to charge to wait for.
    is_last: bool = False
    # Gas that was to be paid with electricity, and whether that month's electricity was billed.
    is_joint: bool = False
    billed_jointly: bool = False
    is_fee: bool = False
    too_small: bool = False


# OFFSET 0 keeps each test an index probe. Without it, the planner hashes the whole table.
# A correction changes nothing about how a period is paid, so its earlier bills' tries count too.
_OWED = f"""
SELECT o.contract_id, o.bill_id, o.amount, o.obligation_date, o.due_date, o.free_date, c.plan,
       m.id AS method_id, m.kind AS chosen, m.since_date AS chosen_since,
       pending.day IS NOT NULL AS debit_pending,
       EXISTS (SELECT FROM billing_debititem d WHERE d.contract_id = c.id
               AND d.result IS NULL OFFSET 0)
       OR EXISTS (SELECT FROM billing_cardcharge g WHERE g.contract_id = c.id
                  AND g.status IN ('unknown', 'needs_customer') OFFSET 0) AS under_way,
       debits.failed AS debit_failed, debits.taken AS debited,
       cards.declined OR cards.taken AS card_tried,
       stop.day IS NOT NULL AS stopped, pauses.agency IS NOT NULL AS with_agency,
       pauses.agreed IS NOT NULL AS paused,
       min(o.due_date) OVER (PARTITION BY o.contract_id) AS oldest_due_date,
       o.ground_date, b.start_date AS period_start,
       debits.out OR cards.out AS in_flight, cards.failed AS card_failed,
       greatest(debits.too_late, (
           SELECT max(coalesce(p.ended_date, '9999-12-31')) FROM billing_method p
           WHERE p.contract_id = c.id AND p.since_date <= o.free_date AND p.kind <> 'electricity'
           AND (p.status = 'active' OR p.ended_date > least(o.free_date, o.due_date))
       )) AS ours_until,
       least(pauses.agency, pauses.agreed, stop.day, pending.day) AS slip_since,
       coalesce(c.end_date <= %(on)s, false) AS is_last,
       coalesce(joint.lasts, false) AS is_joint, coalesce(joint.billed, false) AS billed_jointly,
       b.alone
FROM billing_openitem o JOIN contracts_contract c ON c.id = o.contract_id
LEFT JOIN billing_method m ON m.contract_id = c.id AND m.status = 'active'
CROSS JOIN LATERAL (
    SELECT start_date, end_date, gas AND closes <> 'move_out' AS is_monthly,
           CASE WHEN NOT gas THEN extras END AS alone,
           CASE WHEN replaces_id IS NULL THEN ARRAY[id] ELSE ARRAY(
               SELECT v.id FROM billing_bill v WHERE v.contract_id = own.contract_id AND v.gas
               AND v.end_date >= own.start_date
               AND (v.start_date = own.start_date OR v.end_date = own.end_date)
           ) || replaces_id END AS versions
    FROM billing_bill own WHERE id = o.bill_id OFFSET 0
) b
CROSS JOIN LATERAL (
    SELECT min(since_date) AS day FROM billing_method
    WHERE contract_id = c.id AND status = 'pending' AND kind = 'debit'
) pending
CROSS JOIN LATERAL (
    SELECT min(stopped_date) AS day FROM billing_case
    WHERE (contract_id = c.id OR debtor_id = c.id) AND stage = 'stopped'
) stop
LEFT JOIN LATERAL (
    SELECT p.status = 'active' AS lasts, EXISTS (
        SELECT FROM billing_postponement WHERE contract_id = c.id AND kind = 'electricity'
        AND month = date_trunc('month', b.end_date)::date OFFSET 0
    ) AS billed
    FROM billing_method p WHERE p.contract_id = c.id AND p.kind = 'electricity' AND b.is_monthly
    AND p.since_date <= b.end_date AND coalesce(p.ended_date >= b.end_date, true)
    ORDER BY p.id DESC LIMIT 1
) joint ON true
CROSS JOIN LATERAL (
    SELECT min(start_date) FILTER (WHERE kind = 'agency') AS agency,
           min(start_date) FILTER (
               WHERE kind IN ('later_date', 'instalments', 'death')
               AND coalesce(until_date >= %(on)s, true)
           ) AS agreed
    FROM billing_pause WHERE contract_id = c.id AND ended_date IS NULL
) pauses
CROSS JOIN LATERAL (
    SELECT count(*) FILTER (WHERE result IS NULL) > 0 AS out,
           count(*) FILTER (WHERE failed AND too_late IS NULL) > 0 AS failed,
           count(*) FILTER (WHERE result = '0' AND bill_id = o.bill_id) > 0 AS taken,
           max(too_late) AS too_late
    FROM billing_debititem d, LATERAL (SELECT result NOT IN ('0', '8', '-') AS failed) outcome
    -- A debit that failed after its mandate had ended says nothing about who is to pay now.
    LEFT JOIN LATERAL (
        SELECT f.date AS too_late FROM billing_batch f, billing_method used
        WHERE outcome.failed AND f.id = d.batch_id AND used.id = d.method_id
          AND used.ended_date < f.date
    ) ended ON true
    WHERE bill_id = ANY(b.versions)
) debits
CROSS JOIN LATERAL (
    SELECT count(*) FILTER (WHERE status IN ('unknown', 'needs_customer')) > 0 AS out,
           count(*) FILTER (WHERE declined) > 0 AS declined,
           count(*) FILTER (WHERE declined AND NOT too_late) > 0 AS failed,
           count(*) FILTER (WHERE status = 'succeeded' AND o.bill_id = ANY(bill_ids)) > 0 AS taken
    FROM billing_cardcharge g, LATERAL (
        SELECT g.status = 'failed' AND g.failure <> '{CALLED_OFF}' AS declined,
               -- We had the card in time, and found out only when it was too late to pay otherwise.
               (g.excused AND g.decided_date > deadline AND deadline >= (
                   SELECT since_date FROM billing_method WHERE id = g.method_id
               )) IS TRUE AS too_late
        FROM least(o.free_date, o.due_date) AS deadline
    ) outcome
    WHERE contract_id = c.id AND bill_ids && b.versions
) cards
WHERE o.contract_id = ANY(%(ids)s::bigint[]) AND o.bill_id IS NOT NULL
ORDER BY o.contract_id, o.obligation_date, o.bill_id
"""


class Unsettled(NamedTuple):
    """An open bill, how it is to be paid, and whose move that is."""

    owed: Owed
    way: Way
    # Paying it late costs nothing, since the delay is ours (当社の都合).
    is_excused: bool
    # We have yet to ask the bank or the card for it.
    awaits_us: bool
    # The customer was sent it, and has had a way and the time to pay it.
    can_be_demanded: bool

    @property
    def has_slip(self) -> bool:
        """Whoever can be chased can pay at once, even where we will also debit again."""
        if self.way is Way.ELECTRICITY:
            return False
        return self.way is Way.SLIP or not (self.owed.in_flight or self.awaits_us)

    def is_overdue(self, on: date) -> bool:
        """As the customer is shown it: past its date, and theirs to pay now."""
        return self.owed.due_date < on and self.can_be_demanded and not self.owed.in_flight


def ways_to_pay(contract_ids: Iterable[int], on: date) -> list[tuple[Owed, Way]]:
    return [(each.owed, each.way) for each in unsettled(contract_ids, on)]


def unsettled(contract_ids: Iterable[int], on: date) -> list[Unsettled]:
    """By contract, oldest first."""
    terms = cache(partial(stored_catalogue().in_force, day=on))
    rows = fetch(_OWED, {"ids": array(contract_ids), "on": on})
    found, late = [], delays({bill_id for _contract, bill_id, *_rest in rows})
    for _contract, group in groupby(rows, itemgetter(0)):
        bills = [Owed._make([*values, are_fees(alone), False]) for *values, alone in group]
        edition = terms(bills[0].plan)
        chargeable = (b for b in bills if not (b.card_tried or _is_a_fee_by_slip(b, edition)))
        too_small = sum(each.amount for each in chargeable) < LEAST_YEN
        # Of the older bills that were the customer's to pay. Ours to collect are no arrears.
        oldest_due = date.max
        for bill in bills:
            owed = bill._replace(too_small=True) if too_small else bill
            judged = _judge(owed, edition, on, oldest_due)
            if left := late.get(owed.bill_id):
                # It has the whole time of a new bill, from the day on which it left.
                can_be_demanded = judged.can_be_demanded and _has_had_time(left, on, edition)
                judged = judged._replace(is_excused=True, can_be_demanded=can_be_demanded)
            found.append(judged)
            if not judged.awaits_us:
                oldest_due = min(oldest_due, owed.due_date)
    return found


def _has_had_time(since: date, on: date, edition: Edition) -> bool:
    """That of a new bill. `since` is the last day of all while it is still to come."""
    return since < on and on > edition.due.day_for(since)


def _judge(owed: Owed, edition: Edition, on: date, oldest_due: date) -> Unsettled:
    way, ours_until = way_to_pay(owed, edition, on), owed.ours_until
    if way is Way.ELECTRICITY:
        # Until the electricity is billed, nobody has asked the customer for this.
        is_ours = not owed.billed_jointly
        return Unsettled(owed, way, is_ours, awaits_us=is_ours, can_be_demanded=not is_ours)
    if ours_until and _is_the_customers(owed, edition, on, oldest_due):
        # Unless we had already let its deadline pass.
        was_missed = owed.slip_since and owed.slip_since > min(owed.free_date, owed.due_date)
        ours_until = min(ours_until, owed.slip_since or on) if was_missed else None
    if ours_until is None or owed.debit_failed or owed.card_failed:
        return Unsettled(owed, way, is_excused=False, awaits_us=False, can_be_demanded=True)
    if owed.debited or owed.card_tried:
        return Unsettled(owed, way, is_excused=True, awaits_us=False, can_be_demanded=True)
    awaits_us = owed.chosen is not None and not _is_the_customers(owed, edition, on, oldest_due)
    # One that we hand back without having tried gets the whole time of a new bill.
    has_had_time = not awaits_us and _has_had_time(ours_until, on, edition)
    return Unsettled(owed, way, is_excused=True, awaits_us=awaits_us, can_be_demanded=has_had_time)


def way_to_pay(owed: Owed, edition: Edition, on: date) -> Way:
    if owed.in_flight:
        return Way.UNDER_WAY
    if _goes_with_electricity(owed, on):
        return Way.ELECTRICITY
    falls_back = (
        # What was collected for this bill may have settled an older one. It is not taken twice.
        owed.debited
        or owed.card_tried
        or (owed.debit_failed and edition.payment_methods.slip_after_failed_debit)
        or _is_the_customers(owed, edition, on, owed.oldest_due_date)
    )
    if falls_back or owed.chosen is None:
        return Way.SLIP
    return Way.UNDER_WAY if owed.under_way else Way(owed.chosen)


def _goes_with_electricity(owed: Owed, on: date) -> bool:
    """What the electricity's method has not brought in by the due date goes by slip."""
    if owed.debited or owed.card_tried or owed.paused or owed.with_agency:
        return False
    return on <= owed.due_date if owed.billed_jointly else owed.is_joint


def _is_a_fee_by_slip(owed: Owed, edition: Edition) -> bool:
    return owed.is_fee and edition.payment_methods.slip_for_fees


def _is_the_customers(owed: Owed, edition: Edition, on: date, oldest_due: date) -> bool:
    """Whether it goes by slip before we have ever tried to collect it."""
    rule = edition.payment_methods
    in_arrears = oldest_due < min(owed.obligation_date, on)
    return (
        owed.with_agency
        or owed.billed_jointly
        # It is of no month that the electricity is billed with.
        or owed.chosen == Way.ELECTRICITY
        or _is_a_fee_by_slip(owed, edition)
        # Collecting it all at once would undo a later date or instalments that were agreed.
        # After a death, the account is the estate's.
        or owed.paused
        or (owed.debit_pending and rule.slip_while_debit_pending)
        or (owed.stopped and rule.slip_while_stopped)
        or (in_arrears and rule.slip_while_in_arrears)
        or (
            owed.chosen == Way.CARD
            and (edition.card_payment is None or (owed.too_small and owed.is_last))
        )
    )


def delay_is_ours(asked: list[Owed]) -> bool:
    """The first try at the oldest debt, by a method that was in place in time."""
    first = asked[0]
    in_time = first.chosen_since is not None and first.chosen_since <= first.free_date
    return (
        in_time
        and first.due_date == first.oldest_due_date
        and not any(o.debit_failed for o in asked)
    )
