"""What is already stored about the supply points in one batch of readings."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from contracts.terms.volumes import M3
from core.db import array, fetch, fetch_as_written


@dataclass(slots=True)
class KnownContract:
    id: int
    premises_id: int
    start_date: date
    end_date: date | None
    opens: str
    first_meter_id: int
    start_value: M3
    stage: str
    billed_to: date | None
    last_read_date: date | None
    plan: str = ""

    def covers(self, day: date) -> bool:
        return self.start_date <= day and (self.end_date is None or day <= self.end_date)


class KnownReading(NamedTuple):
    kind: str
    value: M3 | None
    meter_id: int | None
    estimate: M3 | None
    void: bool


_CONTRACTS = """
SELECT p.supply_point, c.id, c.premises_id, c.start_date, c.end_date, c.opens, c.first_meter_id,
       c.start_value, c.stage,
       (SELECT b.end_date FROM billing_bill b WHERE b.contract_id = c.id AND b.gas
        AND (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL
        ORDER BY b.end_date DESC LIMIT 1),
       (SELECT r.date FROM billing_reading r WHERE r.contract_id = c.id
        ORDER BY r.date DESC LIMIT 1), c.plan
FROM contracts_premises p JOIN contracts_contract c ON c.premises_id = p.id
WHERE p.supply_point = ANY(%(points)s) AND (
    %(retailer)s::bigint IS NULL
    OR %(retailer)s = (SELECT retailer_id FROM contracts_customer WHERE id = c.customer_id)
)
ORDER BY c.start_date
"""
_READINGS = """
SELECT wanted.id, wanted.date, found.*
FROM unnest(%s::bigint[], %s::date[]) AS wanted (id, date), LATERAL (
    SELECT kind, value, meter_id, estimate, void FROM billing_reading
    WHERE contract_id = wanted.id AND date = wanted.date OFFSET 0
) found
"""
_METERS = (
    "SELECT premises_id, serial, id FROM contracts_meter WHERE premises_id = ANY(%s::bigint[])"
)


def contracts_at(
    supply_points: Collection[str], retailer_id: int | None
) -> dict[str, list[KnownContract]]:
    """Each supply point's contracts, oldest first."""
    found: dict[str, list[KnownContract]] = {}
    for supply_point, *values in fetch_as_written(
        _CONTRACTS, {"points": list(supply_points), "retailer": retailer_id}
    ):
        found.setdefault(supply_point, []).append(KnownContract(*values))
    return found


def readings_on(days: Collection[tuple[int, date]]) -> dict[tuple[int, date], list[KnownReading]]:
    found: dict[tuple[int, date], list[KnownReading]] = defaultdict(list)
    params = [array(contract for contract, _ in days), array(day for _, day in days)]
    for contract_id, day, *values in fetch_as_written(_READINGS, params):
        found[contract_id, day].append(KnownReading(*values))
    return found


def meters_at(premises_ids: Iterable[int]) -> dict[tuple[int, str], int]:
    return {(place, serial): pk for place, serial, pk in fetch(_METERS, [array(premises_ids)])}
