"""Keeps the list of duties true, and records those that are done."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Count, F, Q

from contracts.locks import BLOCK_SIZE, blocks, ids_in, lock_contracts
from contracts.models import Contract
from core.bulk import copy_rows
from core.db import among, array, execute, fetch, json_texts, prefer_indexes
from core.failures import in_blocks
from core.narrowing import Narrow, everything
from core.threads import map_apart
from safety.duties.due_dates import shared_duties
from safety.duties.models import Duty, DutyRecord
from safety.rules.intervals import DutyKind

# OFFSET 0, or while the table is new the planner reads all of it for each block.
_STORED = """
SELECT array_agg(contract_id), kind, due_date, ours FROM (
    SELECT * FROM safety_duty WHERE contract_id = ANY(%s::bigint[]) OFFSET 0
) theirs GROUP BY kind, due_date, ours
"""
_DELETE = """
DELETE FROM safety_duty WHERE (contract_id, kind) IN (
    SELECT * FROM ROWS FROM (unnest(%s::bigint[]), json_array_elements_text(%s::json))
)
"""


class _Changes(NamedTuple):
    # When each was due, by contract and kind.
    stale: dict[tuple[int, str], date]
    new: list[tuple[int, str, date, bool]]

    @property
    def contract_ids(self) -> list[int]:
        return sorted({pk for pk, _kind in self.stale} | {row[0] for row in self.new})


def plan_all(on: date) -> None:
    def plan_those_that_differ(contract_ids: list[int]) -> None:
        prefer_indexes()
        # On most days few do, so a first look locks nothing. After an import, all do.
        is_new = not Duty.objects.filter(contract__in=among(contract_ids)).exists()
        if differing := contract_ids if is_new else _changes(contract_ids, on).contract_ids:
            plan(differing, on)

    def plan_block(block: int) -> None:
        in_blocks(Contract, ids_in(block), BLOCK_SIZE, plan_those_that_differ)

    list(map_apart(plan_block, blocks()))


@transaction.atomic
def plan(contract_ids: Sequence[int], on: date) -> None:
    """Only what has changed is written."""
    lock_contracts(contract_ids)
    prefer_indexes()
    stale, new = _changes(contract_ids, on)
    execute(_DELETE, [array(pk for pk, _kind in stale), json_texts(kind for _pk, kind in stale)])
    copy_rows(Duty, ("contract_id", "kind", "due_date", "ours"), sorted(new))


def _changes(contract_ids: Sequence[int], on: date) -> _Changes:
    """A duty with no record grows overdue from the day that it was first listed."""
    wanted: dict[tuple[str, date | None, bool], set[int]] = defaultdict(set)
    for ids, kind, day, ours in shared_duties(contract_ids, on):
        wanted[kind, day, ours].update(ids)
    stale: dict[tuple[int, str], date] = {}
    for ids, kind, due, ours in fetch(_STORED, [array(contract_ids)]):
        left = set(ids)
        for day in (due, None) if due <= on else (due,):
            right = left & wanted[kind, day, ours]
            wanted[kind, day, ours] -= right
            left -= right
        stale |= {(pk, kind): due for pk in left}
    new = [
        (pk, kind, day or min(stale.get((pk, kind), on), on), ours)
        for (kind, day, ours), lacking in wanted.items()
        for pk in lacking
    ]
    return _Changes(stale, new)


def record_duty(contract: Contract, kind: DutyKind, day: date, **facts: object) -> None:
    record = DutyRecord(
        premises_id=contract.premises_id, contract=contract, kind=kind, date=day, **facts
    )
    DutyRecord.objects.bulk_create([record], ignore_conflicts=True)


def by_district(on: date, days_ahead: int, narrow: Narrow = everything) -> list[dict[str, Any]]:
    """Our duties that are overdue or near, by district and kind."""
    near = Duty.objects.filter(ours=True, due_date__lte=on + timedelta(days_ahead))
    groups = narrow(near).values("kind", district=F("contract__district"))
    counted = groups.annotate(
        overdue=Count("pk", filter=Q(due_date__lt=on)), near=Count("pk", filter=Q(due_date__gte=on))
    )
    return [dict(row) for row in counted.order_by("district", "kind")]
