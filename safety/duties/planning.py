"""Keeps the list of duties true, and records those that are done."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Q

from contracts.locks import BLOCK_SIZE, blocks, ids_in, lock_contracts
from contracts.models import Contract
from core.bulk import copy_rows
from core.db import array, execute, fetch, prefer_indexes
from core.failures import in_blocks
from core.narrowing import Narrow, everything
from core.threads import map_apart
from safety.duties.due_dates import duties_of
from safety.duties.models import Duty, DutyRecord
from safety.rules.intervals import DutyKind

_STORED = (
    "SELECT contract_id, kind, id, due_date, ours FROM safety_duty WHERE contract_id ="
    " ANY(%s::bigint[])"
)


def plan_all(on: date) -> None:
    def plan_block(block: int) -> None:
        in_blocks(Contract, ids_in(block), BLOCK_SIZE, partial(plan, on=on))

    list(map_apart(plan_block, blocks()))


@transaction.atomic
def plan(contract_ids: Sequence[int], on: date) -> None:
    """Only what has changed is written."""
    lock_contracts(contract_ids)
    prefer_indexes()
    rows = fetch(_STORED, [array(contract_ids)])
    stored = {(pk, kind): (duty_id, due, ours) for pk, kind, duty_id, due, ours in rows}
    new = []
    for pk, kind, day, ours in duties_of(contract_ids, on):
        _id, was_due, was_ours = stored.get((pk, kind), (None, on, None))
        # One with no record grows overdue from the day that it was first listed.
        due = day or min(was_due, on)
        if (due, ours) == (was_due, was_ours):
            del stored[pk, kind]
        else:
            new.append((pk, kind, due, ours))
    execute(
        "DELETE FROM safety_duty WHERE id = ANY(%s::bigint[])",
        [array(row[0] for row in stored.values())],
    )
    copy_rows(Duty, ("contract_id", "kind", "due_date", "ours"), new)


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
