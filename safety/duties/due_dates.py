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
from safety.rules.law import Law, law_on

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


class _History(NamedTuple):
    """Many premises have the same, so their duties are worked out once."""

    done: tuple[tuple[str, date], ...]
    surveyed: date | None
    expiries: tuple[date | None, ...]


def duties_of(contract_ids: Iterable[int], on: date) -> Iterator[Due]:
    contracts = list(
        map(_Supplied._make, fetch(_CONTRACTS, {"ids": array(contract_ids), "on": on}))
    )
    places = [array(each.premises_id for each in contracts)]
    law, catalogue = law_on(on), stored_catalogue()
    done: dict[int, list[tuple[str, date]]] = defaultdict(list)
    for premises_id, kind, day in fetch(_DONE, places):
        done[premises_id].append((kind, day))
    appliances: dict[int, set[str]] = defaultdict(set)
    for premises_id, kind in fetch(_APPLIANCES, places):
        appliances[premises_id].add(kind)
    meters: dict[int, dict[int, date | None]] = defaultdict(dict)
    for premises_id, meter_id, expiry in fetch(_METERS, places):
        meters[premises_id][meter_id] = expiry
    with_several = (each for each in contracts if len(meters[each.premises_id]) > 1)
    changed = meters_in_place({each.pk: each.first_meter_id for each in with_several})

    @cache
    def dues(plan: str, place: Place, history: _History) -> list[tuple[str, date | None, bool]]:
        rule = catalogue.in_force(plan, on).safety
        operators = rule.operator_duties if rule else ()
        return [(kind, day, kind not in operators) for kind, day in _next(place, history, law)]

    for pk, premises_id, plan, volume, first_meter, surveyed, building, pipes in contracts:
        place = Place(building, pipes, frozenset(appliances.get(premises_id, ())), volume)
        expiries = [meters[premises_id][meter] for meter in changed.get(pk, [first_meter])]
        history = _History(tuple(done.get(premises_id, ())), surveyed, tuple(expiries))
        for due in dues(plan, place, history):
            yield Due(pk, *due)


def _next(place: Place, history: _History, law: Law) -> Iterator[tuple[str, date | None]]:
    done = {*history.done, (_SURVEY, history.surveyed)}
    for kind in _SURVEY, _INSPECTION, _LEAFLET:
        if years := years_between(kind, place, law):
            yield kind, next_due({day for each, day in done if each == kind and day}, years, law)
    if expiries := history.expiries:
        yield _EXCHANGE, day_of_month(min(filter(None, expiries)), 31) if all(expiries) else None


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
