"""Works out the next duties of many contracts, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache
from typing import NamedTuple

from billing.facts.readings import Reading
from billing.usage.facts import METER_CHANGES, ReadingKind
from contracts.editions import stored_catalogue
from core.db import among, array, fetch
from core.months import day_of_month
from safety.rules.intervals import DutyKind, Place, next_due, years_between
from safety.rules.law import law_on

# A premises' duties belong to its present occupant.
_CONTRACTS = """
SELECT c.id, c.premises_id, c.plan, c.annual_volume, c.first_meter_id, p.last_survey_date,
       coalesce(s.building, 'ordinary'), coalesce(s.pipes, 'ordinary')
FROM contracts_contract c JOIN contracts_premises p ON p.id = c.premises_id
LEFT JOIN safety_site s ON s.premises_id = p.id
WHERE c.id = ANY(%(ids)s::bigint[]) AND coalesce(c.end_date >= %(on)s, true)
  AND c.stage IN ('', 'switching') AND NOT EXISTS (
    SELECT FROM contracts_contract e WHERE e.premises_id = p.id AND e.start_date < c.start_date
    AND e.end_date >= %(on)s OFFSET 0)
ORDER BY c.id
"""
_METERS = (
    "SELECT premises_id, id, expiry_month FROM contracts_meter WHERE premises_id ="
    " ANY(%s::bigint[])"
)
_DONE = (
    "SELECT premises_id, kind, date FROM safety_dutyrecord WHERE premises_id = ANY(%s::bigint[])"
)
_APPLIANCES = """
SELECT premises_id, kind FROM safety_appliance
WHERE premises_id = ANY(%s::bigint[]) AND removed_date IS NULL
  AND NOT (intent = 'fit' AND approval = 'refused')
"""
_SURVEY, _INSPECTION, _LEAFLET, _EXCHANGE = (kind.value for kind in DutyKind)


class Due(NamedTuple):
    contract_id: int
    kind: str
    # None when there is no record, so that it is due now.
    date: date | None
    ours: bool


class _Supplied(NamedTuple):
    pk: int
    premises_id: int
    plan: str
    annual_volume: int
    first_meter_id: int
    last_survey_date: date | None
    building: str
    pipes: str


def duties_of(contract_ids: Iterable[int], on: date) -> Iterator[Due]:
    contracts = list(
        map(_Supplied._make, fetch(_CONTRACTS, {"ids": array(contract_ids), "on": on}))
    )
    places = [array(each.premises_id for each in contracts)]
    law, catalogue = law_on(on), stored_catalogue()
    done: dict[tuple[int, str], set[date]] = defaultdict(set)
    for premises_id, kind, day in fetch(_DONE, places):
        done[premises_id, kind].add(day)
    appliances: dict[int, set[str]] = defaultdict(set)
    for premises_id, kind in fetch(_APPLIANCES, places):
        appliances[premises_id].add(kind)
    meters: dict[int, dict[int, date | None]] = defaultdict(dict)
    for premises_id, meter_id, expiry in fetch(_METERS, places):
        meters[premises_id][meter_id] = expiry
    with_several = (each for each in contracts if len(meters[each.premises_id]) > 1)
    changed = meters_in_place({each.pk: each.first_meter_id for each in with_several})

    @cache
    def intervals(place: Place) -> list[tuple[str, int]]:
        kinds = _SURVEY, _INSPECTION, _LEAFLET
        return [(kind, years) for kind in kinds if (years := years_between(kind, place, law))]

    @cache
    def operators(plan: str) -> tuple[str, ...]:
        rule = catalogue.in_force(plan, on).safety
        return rule.operator_duties if rule else ()

    for pk, premises_id, plan, volume, first_meter, surveyed, building, pipes in contracts:
        if surveyed:
            done[premises_id, _SURVEY].add(surveyed)
        place = Place(building, pipes, frozenset(appliances.get(premises_id, ())), volume)
        for kind, years in intervals(place):
            days = done.get((premises_id, kind))
            yield Due(
                pk, kind, next_due(days, years, law) if days else None, kind not in operators(plan)
            )
        expiries = [meters[premises_id][meter] for meter in changed.get(pk, [first_meter])]
        if expiries:
            last_day = day_of_month(min(filter(None, expiries)), 31) if all(expiries) else None
            yield Due(pk, _EXCHANGE, last_day, _EXCHANGE not in operators(plan))


def meters_in_place(first_meters: Mapping[int, int]) -> dict[int, set[int]]:
    """From each contract's first meter, through its exchanges."""
    in_place = {pk: {meter} for pk, meter in first_meters.items()}
    changes = Reading.objects.filter(
        contract__in=among(first_meters), kind__in=METER_CHANGES, void=False
    )
    # Of one day's kinds, "removed" sorts last, and must come first.
    for pk, kind, meter in changes.order_by("date", "-kind").values_list(
        "contract", "kind", "meter"
    ):
        if kind != ReadingKind.REMOVED:
            in_place[pk].add(meter)
        else:
            in_place[pk] -= {meter} if meter else set(in_place[pk])
    return in_place
