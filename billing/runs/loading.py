"""Loads what billing needs for many contracts, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date
from typing import Any, NamedTuple

from billing.books.extras import extras_on, waiting_extras
from billing.books.sundries.models import ALLOWED_LINES
from billing.facts.readings import Interruption
from billing.facts.tariffs import plain
from billing.facts.timeline import load_timelines
from billing.rating.sundries import unpack_sundries
from billing.runs.accounts import Account, Addressee, OpenRecheck, Standing, unpack_indexes
from billing.runs.capacities import load_capacities
from billing.runs.sundries import load_sundries, open_charges
from billing.usage.facts import Agreement, Gauge, Outage, Position, Read
from billing.usage.plausibility import Past
from contracts.editions import stored_editions
from contracts.terms.events import Closes, Opens
from contracts.terms.volumes import M3
from core.calendar import DAY
from core.db import array, fetch, fetch_as_written

_OPENS = {each.value: each for each in Opens}
_STOP, _ENDS = Closes.STOP.value, (Closes.MOVE_OUT.value, Closes.SWITCH_OUT.value)


class _Anchor(NamedTuple):
    """Where a contract's billing goes on from: its last firm bill, or else its first day."""

    start: date
    opens: str
    meter_id: int
    start_value: M3
    previous_usage: M3 | None
    billed_to: date | None
    closes: str
    indexes: str
    usage: M3
    sequence: int
    holder_id: int
    took_over: bool
    has_later_bills: bool
    discount_since: date | None

    def position(self) -> Position:
        if self.billed_to is None:
            first = {self.meter_id: self.start_value}
            return Position(
                self.start, _OPENS[self.opens], first, self.previous_usage, is_first=True
            )
        return Position(
            self.billed_to + DAY,
            Opens.REGULAR,
            unpack_indexes(self.indexes),
            self.usage,
            stopped=self.closes == _STOP,
            ended=self.closes in _ENDS,
        )


# Subqueries with ORDER BY and LIMIT, or OFFSET 0, stay index probes even when the planner's
# figures are stale, as they are in the middle of a large first run.
_STANDS = "b.gas AND (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL"

# The SQL for each field. A query takes its order from the class, so no column can shift another.
_OF_ACCOUNT = {
    "contract_id": "c.id",
    "premises_id": "c.premises_id",
    "retailer_id": "cu.retailer_id",
    "district_id": "c.district_id",
    "base_day": "d.base_day",
    "plan": "c.plan",
    "discount": "c.discount",
    "annual_volume": "c.annual_volume",
    "end_date": "c.end_date",
    "email": "CASE WHEN cu.mails_bills THEN cu.email ELSE '' END",
    "customer_number": "cu.number",
    "customer_name": "cu.name",
    "postcode": "p.postcode",
    "address": "p.address",
    "wants_paper": "cu.wants_paper",
    "stage": "c.stage",
    "last_sequence": "coalesce(latest.sequence, 0)",
    "last_obligation_date": "coalesce(latest.obligation_date, '0001-01-01')",
}
_OF_ANCHOR = {
    "start": "c.start_date",
    "opens": "c.opens",
    "meter_id": "c.first_meter_id",
    "start_value": "c.start_value",
    "previous_usage": "c.previous_usage",
    "billed_to": "anchor.end_date",
    "closes": "anchor.closes",
    "indexes": "anchor.indexes",
    "usage": "anchor.usage",
    "sequence": "coalesce(anchor.sequence, 0)",
    "holder_id": "h.id",
    "discount_since": "c.discount_since",
    "took_over": "h.since_date IS NOT NULL",
    "has_later_bills": """(
        SELECT end_date FROM billing_bill WHERE contract_id = c.id AND gas
        ORDER BY end_date DESC LIMIT 1
    ) IS DISTINCT FROM anchor.end_date""",
}
_STORED = len(_OF_ACCOUNT)
_COLUMNS = (
    *(_OF_ACCOUNT[each.name] for each in fields(Account)[:_STORED]),
    *(_OF_ANCHOR[name] for name in _Anchor._fields),
)

# The anchor is the last bill that ended on a real index, before anything to be looked at again.
_CONTRACTS = f"""
SELECT {", ".join(_COLUMNS)}
FROM contracts_contract c
JOIN contracts_customer cu ON cu.id = c.customer_id
JOIN LATERAL (
    SELECT id, since_date FROM contracts_holder
    WHERE contract_id = c.id AND until_date IS NULL OFFSET 0
) h ON true
JOIN contracts_premises p ON p.id = c.premises_id
LEFT JOIN contracts_district d ON d.id = c.district_id
LEFT JOIN unnest(%(rechecked)s::bigint[], %(since)s::date[]) AS again (id, since) ON again.id = c.id
LEFT JOIN LATERAL (
    SELECT b.sequence, b.end_date, b.closes, b.indexes, b.usage FROM billing_bill b
    WHERE b.contract_id = c.id AND b.end_date < coalesce(again.since, 'infinity')
      AND b.indexes <> '' AND {_STANDS}
    ORDER BY b.end_date DESC LIMIT 1
) anchor ON true
LEFT JOIN LATERAL (
    SELECT sequence, obligation_date FROM billing_bill WHERE contract_id = c.id
    ORDER BY sequence DESC LIMIT 1
) latest ON true
WHERE c.id = ANY(%(ids)s::bigint[])
ORDER BY c.id
"""
_FORMER = """
SELECT h.contract_id, h.id, cu.number, cu.name, CASE WHEN cu.mails_bills THEN cu.email ELSE '' END,
       cu.wants_paper, h.until_date
FROM contracts_holder h JOIN contracts_customer cu ON cu.id = h.customer_id
WHERE h.contract_id = ANY(%s::bigint[]) AND h.until_date IS NOT NULL ORDER BY h.id
"""

_RECHECKS = """
SELECT contract_id, id, correction_id, first_date, last_date, always, EXISTS (
    SELECT FROM billing_misplacement m
    WHERE m.contract_id = r.contract_id AND m.correction_id = r.correction_id
) FROM billing_recheck r WHERE contract_id = ANY(%s::bigint[]) AND NOT done ORDER BY id
"""
_WAIVERS = """
SELECT contract_id, date, amount, floor FROM billing_waiver
WHERE contract_id = ANY(%s::bigint[]) ORDER BY id DESC
"""
_WITH_SUNDRIES = """
SELECT id FROM unnest(%s::bigint[]) AS wanted (id)
WHERE EXISTS (SELECT FROM billing_sundrycharge WHERE contract_id = wanted.id OFFSET 0)
   OR EXISTS (SELECT FROM billing_bill WHERE contract_id = wanted.id AND sundries <> '' OFFSET 0)
"""
_WANTED = "unnest(%s::bigint[], %s::date[]) AS wanted (id, since)"
_STANDING = f"""
SELECT wanted.id, found.* FROM {_WANTED}, LATERAL (
    SELECT b.id, b.start_date, b.end_date, b.closes, b.usage, b.indexes, b.charge, b.tax, b.total,
           b.untaxed, (SELECT tax_percent FROM billing_basis WHERE id = b.basis_id),
           b.obligation_date, b.counted_from, b.holder_id,
           (SELECT terms_id FROM billing_basis WHERE id = b.basis_id), b.sundries, {ALLOWED_LINES}
    FROM billing_bill b WHERE b.contract_id = wanted.id AND b.end_date >= wanted.since AND {_STANDS}
    ORDER BY b.end_date OFFSET 0
) found
"""
# Of the anchor's own day, only what can follow its closing reading matters.
_READINGS = f"""
SELECT wanted.id, found.* FROM {_WANTED}, LATERAL (
    SELECT id, date, kind, value, meter_id, estimate, confirmed, retailer_delay, disaster
    FROM billing_reading
    WHERE contract_id = wanted.id AND date >= wanted.since - 1 AND NOT void
      AND (date >= wanted.since OR kind NOT IN ('regular', 'absent', 'stop'))
    ORDER BY date OFFSET 0
) found
"""
# No bill rises for a slow meter until the customer has agreed.
_GAUGES = """
SELECT m.premises_id, m.id, m.serial, m.digits, m.pressure, e.percent, e.since_date, e.agreed_date
FROM contracts_meter m LEFT JOIN billing_metererror e ON e.meter_id = m.id
     AND (e.agreed_date IS NOT NULL OR e.percent > 0)
WHERE m.premises_id = ANY(%s::bigint[])
"""
_AGREEMENTS = """
SELECT contract_id, end_date, usage, agreed_date FROM billing_agreedusage
WHERE contract_id = ANY(%s::bigint[])
"""
_HISTORY = f"""
SELECT wanted.id, found.* FROM {_WANTED}, LATERAL (
    SELECT b.start_date, b.end_date, b.usage FROM billing_bill b
    WHERE b.contract_id = wanted.id AND b.end_date < wanted.since AND {_STANDS}
    UNION ALL SELECT start_date, end_date, usage FROM billing_pastusage
    WHERE contract_id = wanted.id ORDER BY end_date DESC LIMIT 14
) found
"""
_AT_THE_PREMISES = f"""
SELECT wanted.id, found.* FROM {_WANTED}, LATERAL (
    SELECT used.* FROM contracts_contract own
    JOIN contracts_contract c ON c.premises_id = own.premises_id AND c.start_date < own.start_date,
    LATERAL (
        SELECT b.start_date, b.end_date, b.usage FROM billing_bill b
        WHERE b.contract_id = c.id AND {_STANDS}
        UNION ALL SELECT start_date, end_date, usage FROM billing_pastusage WHERE contract_id = c.id
    ) used WHERE own.id = wanted.id ORDER BY used.end_date DESC LIMIT 14
) found
"""


def load_accounts(contract_ids: Sequence[int], on: date) -> list[Account]:
    ids = array(contract_ids)
    rechecks: dict[int, list[OpenRecheck]] = defaultdict(list)
    for contract_id, *values in fetch(_RECHECKS, [ids]):
        rechecks[contract_id].append(OpenRecheck(*values))
    params = {
        "ids": ids,
        "rechecked": array(rechecks),
        "since": array(min(each.first_date for each in group) for group in rechecks.values()),
    }
    extras, charges = waiting_extras(contract_ids, on), open_charges(contract_ids)
    accounts: dict[int, Account] = {}
    billed_since_anchor, passed_on = [], []
    for row in fetch_as_written(_CONTRACTS, params):
        anchor = _Anchor._make(row[_STORED:])
        values = [*row[:_STORED], anchor.position(), anchor.sequence]
        account = Account(*values)
        account.holder_id, pk = anchor.holder_id, account.contract_id
        account.discount_since = anchor.discount_since or anchor.start
        if pk in rechecks or pk in extras:
            account.rechecks, account.extras = rechecks.get(pk, []), extras.get(pk, [])
        if account.position.ended and not (
            account.rechecks or account.extras or any(c.is_limited for c in charges.get(pk, ()))
        ):
            continue
        accounts[account.contract_id] = account
        if anchor.took_over:
            passed_on.append(account.contract_id)
        if anchor.has_later_bills or account.rechecks:
            billed_since_anchor.append(account)

    for contract_id, *values in fetch(_FORMER, [array(passed_on)]) if passed_on else ():
        accounts[contract_id].former = [*accounts[contract_id].former, Addressee(*values)]
    editions = stored_editions() if billed_since_anchor else {}
    for contract_id, *values, terms_id, lines, later in _for_each(_STANDING, billed_since_anchor):
        old = Standing(*values)._replace(
            tax_round=editions[terms_id].tax.round, sundries=tuple(unpack_sundries(lines))
        )
        accounts[contract_id].standing.append(
            old.allowing(unpack_sundries(later)) if later else old
        )
    for extra in extras_on([bill.id for each in billed_since_anchor for bill in each.standing]):
        accounts[extra.contract_id].extras.append(extra)
    if billed_since_anchor:
        rebilled = array(each.contract_id for each in billed_since_anchor)
        for pk, end, yen, floor in fetch(_WAIVERS, [rebilled]):
            accounts[pk].waivers = [*accounts[pk].waivers, (end, yen, floor)]
    retailer_ids = {pk: account.retailer_id for pk, account in accounts.items()}
    carrying = _with_sundries([each.contract_id for each in billed_since_anchor])
    for contract_id, sundries in load_sundries(retailer_ids, charges, carrying).items():
        accounts[contract_id].sundries = sundries
    for row in _for_each(_READINGS, list(accounts.values())):
        account, read = accounts[row[0]], Read._make(row[1:])
        if read.date <= on or (account.standing and read.date <= account.standing[-1].end):
            account.readings.append(read)
        if on < read.date < account.quiet_until:
            account.quiet_until = read.date
    were_read = [account for account in accounts.values() if account.readings]
    _add_gauges(were_read)
    _add_outages(were_read)
    for contract_id, end, *values in fetch_as_written(_AGREEMENTS, [ids]):
        if contract_id in accounts:
            accounts[contract_id].agreements[end] = Agreement(*values)
    read_ids = [account.contract_id for account in were_read]
    for contract_id, timeline in load_timelines(read_ids).items():
        accounts[contract_id].timeline = timeline
    for contract_id, capacities in load_capacities(read_ids).items():
        accounts[contract_id].capacities = capacities
    return list(accounts.values())


def _with_sundries(contract_ids: Sequence[int]) -> list[int]:
    """Those that have ever had a charge or a credit, also on a bill that is now cancelled."""
    return [pk for (pk,) in fetch(_WITH_SUNDRIES, [array(contract_ids)])] if contract_ids else []


def load_history(accounts: Sequence[Account]) -> dict[int, list[Past]]:
    """Over a year of billed usage before each account's position, oldest first."""
    return _past(_HISTORY, accounts)


def load_premises_past(accounts: Sequence[Account]) -> dict[int, list[Past]]:
    """The same, of the contracts that were there before each."""
    return _past(_AT_THE_PREMISES, accounts)


def _past(sql: str, accounts: Sequence[Account]) -> dict[int, list[Past]]:
    history: dict[int, list[Past]] = defaultdict(list)
    for contract_id, *values in reversed(_for_each(sql, accounts)):
        history[contract_id].append(Past(*values))
    return history


def _for_each(sql: str, accounts: Sequence[Account]) -> list[tuple[Any, ...]]:
    if not accounts:
        return []
    ids = array(account.contract_id for account in accounts)
    return fetch_as_written(sql, [ids, array(account.position.start for account in accounts)])


def _add_gauges(accounts: Iterable[Account]) -> None:
    by_premises: dict[int, dict[int, Gauge]] = {}
    for account in accounts:
        account.gauges = by_premises.setdefault(account.premises_id, account.gauges)
    for premises_id, meter_id, serial, digits, kpa, percent, since, agreed in fetch(
        _GAUGES, [array(by_premises)]
    ):
        by_premises[premises_id][meter_id] = Gauge(
            serial, digits, kpa and plain(kpa), percent and plain(percent), since, agreed
        )


def _add_outages(accounts: Sequence[Account]) -> None:
    earliest = min((account.position.start for account in accounts), default=date.max)
    at_premises: dict[int, list[Outage]] = defaultdict(list)
    for each in Interruption.objects.exclude(restored_date__lt=earliest):
        area, outage = each.area, Outage(each.stopped_date, each.restored_date)
        for premises_id in area.premises_ids:
            at_premises[premises_id].append(outage)
        for account in accounts if area.is_wide else ():
            if area.includes(account.retailer_id, account.district_id, account.postcode):
                account.outages.append(outage)
    # Single houses can be many, so they are looked up and not tried against every account.
    for account in accounts if at_premises else ():
        account.outages += at_premises.get(account.premises_id, ())
