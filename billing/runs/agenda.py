"""Which contracts a run looks at, so that it costs by those that are due and not by them all.

A contract comes on the agenda at once when its facts change, which triggers see to. Having looked
at it, a run puts it down for the first day on which time alone could give it something to do.
"""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from billing.runs.agenda_entries import AgendaEntry
from billing.runs.drafting import Outcome
from billing.usage.facts import Reason
from contracts import locks
from contracts.editions import stored_editions
from core.bulk import copy_rows
from core.db import array, execute, fetch, lock

# Only a change that the triggers see can clear these. Every run tries any other hold again.
_AWAITING_FACTS = {
    Reason.MISSING_READING,
    Reason.FALLING_INDEX,
    Reason.NO_ESTIMATE,
    Reason.USAGE_UNKNOWN,
    Reason.READINGS_CONFLICT,
    Reason.GAS_WHILE_STOPPED,
}
_DUE_BLOCKS = """
SELECT block FROM unnest(%(blocks)s::bigint[]) AS block, LATERAL (
    SELECT FROM billing_agendaentry
    WHERE contract_id >= block * %(size)s AND contract_id < (block + 1) * %(size)s
      AND date <= %(on)s ORDER BY contract_id LIMIT 1
) due
"""
_TAKE = """
DELETE FROM billing_agendaentry WHERE contract_id = ANY(ARRAY(
    SELECT DISTINCT contract_id FROM billing_agendaentry
    WHERE contract_id >= %s AND contract_id < %s AND date <= %s
)) RETURNING contract_id
"""
_SUMS_TO_COME = """
SELECT contract_id, date FROM billing_addition
WHERE contract_id = ANY(%(ids)s::bigint[]) AND bill_id IS NULL AND date > %(on)s
UNION SELECT contract_id, date FROM billing_sundrycharge
WHERE contract_id = ANY(%(ids)s::bigint[]) AND ended_date IS NULL AND date > %(on)s
"""
_ADD_ALL = (
    "INSERT INTO billing_agendaentry (contract_id, date) SELECT id, %s FROM contracts_contract"
)


def due_blocks(blocks: Iterable[int], on: date) -> set[int]:
    asked = {"blocks": array(blocks), "size": locks.BLOCK_SIZE, "on": on}
    return {block for (block,) in fetch(_DUE_BLOCKS, asked)}


def take_due(block: int, on: date) -> list[int]:
    """Call it before loading them. A change that is committed later then leaves its own entry."""
    # Two runs take turns, or the second would not see what the first puts back.
    lock(f"agenda {block}")
    ids = locks.ids_in(block)
    return sorted({pk for (pk,) in fetch(_TAKE, [ids.start, ids.stop, on])})


def put_back(taken: Collection[int], outcomes: Sequence[Outcome], on: date) -> None:
    """A contract that has ended, with nothing left to bill, has no outcome and stays off."""
    begin = (edition.effective_date for edition in stored_editions().values())
    new_terms = min((day for day in begin if day > on), default=date.max)
    entries = [(each.account.contract_id, min(_next_look(each), new_terms)) for each in outcomes]
    entries += fetch(_SUMS_TO_COME, {"ids": array(taken), "on": on})
    copy_rows(AgendaEntry, ("contract_id", "date"), entries)


def add_every_contract() -> None:
    """For what no trigger sees: a new version of the rules, or changed settings."""
    execute(_ADD_ALL, [date.min])


def _next_look(outcome: Outcome) -> date:
    if outcome.held and outcome.held.reason not in _AWAITING_FACTS:
        return date.min
    return outcome.account.quiet_until
