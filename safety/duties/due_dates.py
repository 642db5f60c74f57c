"""Works out the next duties of many contracts, in a fixed number of queries."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from billing.facts.readings import Reading
from billing.usage.facts import METER_CHANGES, ReadingKind
from contracts.editions import stored_catalogue
from contracts.models import Meter
from core.db import among, array, fetch
from core.months import day_of_month
from safety.rules.intervals import DutyKind, Place, next_due, years_between
from safety.rules.law import Law, law_on

# A premises' duties belong to its present occupant. Contracts with the same facts come together.
_ALIKE = """
SELECT array_agg(c.id), c.plan, c.annual_volume, coalesce(s.building, 'ordinary'),
       coalesce(s.pipes, 'ordinary'), ARRAY(
           SELECT DISTINCT kind FROM safety_appliance WHERE premises_id = c.premises_id
           AND removed_date IS NULL AND NOT (intent = 'fit' AND approval = 'refused')
       ), done.kinds, done.days, p.last_survey_date, meters.expiry,
       CASE WHEN meters.count > 1 THEN c.first_meter_id END
FROM contracts_contract c JOIN contracts_premises p ON p.id = c.premises_id
LEFT JOIN safety_site s ON s.premises_id = p.id, LATERAL (
    SELECT array_agg(kind) AS kinds, array_agg(date) AS days
    FROM safety_dutyrecord WHERE premises_id = c.premises_id
) done, LATERAL (
    SELECT count(*), min(expiry_month) AS expiry
    FROM contracts_meter WHERE premises_id = c.premises_id
) meters
WHERE c.id = ANY(%(ids)s::bigint[]) AND coalesce(c.end_date >= %(on)s, true)
  AND c.stage IN ('', 'switching') AND NOT EXISTS (
    SELECT FROM contracts_contract e WHERE e.premises_id = p.id AND e.start_date < c.start_date
    AND e.end_date >= %(on)s OFFSET 0)
GROUP BY 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
"""
_SURVEY, _INSPECTION, _LEAFLET, _EXCHANGE = (kind.value for kind in DutyKind)


class Due(NamedTuple):
    contract_id: int
    kind: str
    # None when there is no record, so that it is due now.
    date: date | None
    ours: bool


class Alike(NamedTuple):
    """A duty that many contracts have."""

    contract_ids: list[int]
    kind: str
    date: date | None
    ours: bool


class _History(NamedTuple):
    done: tuple[tuple[str, date], ...]
    surveyed: date | None
    expiries: tuple[date | None, ...]


def duties_of(contract_ids: Iterable[int], on: date) -> Iterator[Due]:
    """By contract."""
    shared = shared_duties(contract_ids, on)
    found = (Due(pk, *duty[1:]) for duty in shared for pk in duty.contract_ids)
    return iter(sorted(found, key=attrgetter("contract_id")))


def shared_duties(contract_ids: Iterable[int], on: date) -> Iterator[Alike]:
    law, catalogue = law_on(on), stored_catalogue()
    groups = fetch(_ALIKE, {"ids": array(contract_ids), "on": on})
    exchanged = _expiries({pk: meter for ids, *_facts, meter in groups if meter for pk in ids})
    for ids, plan, volume, building, pipes, appliances, kinds, days, surveyed, expiry, _ in groups:
        place = Place(building, pipes, frozenset(appliances), volume)
        done = tuple(zip(kinds or (), days or (), strict=True))
        rule = catalogue.in_force(plan, on).safety
        operators = rule.operator_duties if rule else ()
        parts = [([pk], exchanged[pk]) for pk in ids] if ids[0] in exchanged else [(ids, (expiry,))]
        for part, expiries in parts:
            for kind, day in _next(place, _History(done, surveyed, expiries), law):
                yield Alike(part, kind, day, kind not in operators)


def _expiries(first_meters: Mapping[int, int]) -> dict[int, tuple[date | None, ...]]:
    """Of the meters in place, for contracts whose premises have had several."""
    if not first_meters:
        return {}
    in_place = meters_in_place(first_meters)
    meters = Meter.objects.filter(pk__in=among(set().union(*in_place.values())))
    expiry = dict(meters.values_list("pk", "expiry_month"))
    return {pk: tuple(expiry[each] for each in ids) for pk, ids in in_place.items()}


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
