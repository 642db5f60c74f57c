"""補償料: what falling short, running over and leaving early cost."""

from collections.abc import Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from math import ceil
from typing import NamedTuple

from billing.rating.commitment import MONTHS, Commitment, in_peak, load_factor
from billing.rating.steps import Kind, Step, step
from contracts.terms.plans import TimeOfUsePlan
from contracts.terms.time_of_use import TimeOfUse
from core.money import SEN, floor_yen


class Charged(StrEnum):
    HOURS = "hours"
    LOAD = "load"
    TAKE = "take"
    PEAK = "peak"
    DAY = "day"
    PEAK_AGAIN = "peak_again"
    DAY_AGAIN = "day_again"
    ENDING = "ending"
    CHANGE = "change"
    MAIN_PIPE = "main_pipe"


class Assessed(NamedTuple):
    kind: Charged
    clause: str
    # The last one's result is the amount. It is negative when money goes back.
    steps: list[Step]

    @property
    def yen(self) -> int:
        return int(self.steps[-1].result)

    def then(self, kind: Kind, yen: int, *inputs: int | Decimal) -> "Assessed":
        return self._replace(steps=[*self.steps, step(kind, self.clause, yen, *inputs)])

    def less(self, charged: int) -> "Assessed":
        return (
            self.then(Kind.LESS_CHARGED, max(self.yen - charged, 0), self.yen, charged)
            if charged
            else self
        )


class YearsUse(NamedTuple):
    volumes: Mapping[date, int]
    # Each month's adjusted unit price.
    prices: Mapping[date, Decimal]
    charges: int
    # What the same volumes come to on the ordinary plan.
    ordinary_charges: int


def thresholds(
    agreed: Commitment, volumes: Mapping[date, int], rule: TimeOfUse
) -> dict[Charged, Decimal]:
    """The year's volume below which each shortfall arises."""
    at_load = (
        sum(in_peak(volumes, rule)) * rule.load_percent * MONTHS / (100 * len(rule.peak_months))
    )
    return {
        Charged.HOURS: Decimal(agreed.max_hourly * rule.least_hours),
        Charged.LOAD: at_load,
        Charged.TAKE: Decimal(agreed.take_or_pay),
    }


def shortfalls(
    agreed: Commitment, use: YearsUse, day_excess: int, rule: TimeOfUse
) -> list[Assessed]:
    """Of the first two and the daytime excess, which is charged first, only the highest is due."""
    actual, needed = sum(use.volumes.values()), thresholds(agreed, use.volumes, rule)
    weighted = sum(
        (volume * use.prices[month] for month, volume in agreed.planned.items()), Decimal(0)
    )
    price = (weighted / agreed.annual).quantize(SEN, ROUND_HALF_UP)

    def short(kind: Charged, clause: str, counted: int, times: int) -> Assessed:
        found = Assessed(
            kind, clause, [step(Kind.MEAN_PRICE, clause, price, weighted, agreed.annual)]
        )
        if counted != actual:
            found = found.then(Kind.TAKE_COUNTS, counted, actual)
        yen = max(floor_yen((needed[kind] - counted) * price * times), 0)
        return found.then(Kind.SHORTFALL, yen, needed[kind], counted, price, times)

    counted, factor = max(actual, agreed.take_or_pay), load_factor(use.volumes, rule)
    rivals = [short(Charged.HOURS, rule.hours_clause, counted, rule.shortfall_times)]
    if factor is not None and factor < rule.load_percent:
        rivals.append(short(Charged.LOAD, rule.load_clause, counted, rule.shortfall_times))
    highest = max(rivals, key=lambda each: each.yen)
    room = max(floor_yen(use.ordinary_charges * rule.cap_factor) - use.charges, 0)
    if highest.yen > room:
        highest = highest.then(
            Kind.SHORTFALL_CAP, room, use.ordinary_charges, rule.cap_factor, use.charges
        )
    found = highest.less(day_excess), short(Charged.TAKE, rule.take_clause, actual, 1)
    return [each for each in found if each.yen]


def allowed(contracted: int, rule: TimeOfUse) -> int:
    return ceil(contracted * rule.excess_factor)


def excess(
    kind: Charged,
    actual: int,
    agreed: Commitment,
    plan: TimeOfUsePlan,
    months: int,
    rule: TimeOfUse,
) -> Assessed | None:
    """For one month of the peak season: its highest hour, or its daytime volume."""
    contracted, price, clause = (
        (agreed.max_hourly, plan.flow_price, rule.peak_clause)
        if kind is Charged.PEAK
        else (agreed.day_volume, plan.day_price, rule.day_clause)
    )
    if actual <= allowed(contracted, rule):
        return None
    factors = rule.excess_factor, price, rule.excess_price_factor, months
    yen = floor_yen(
        (actual - contracted * rule.excess_factor) * price * rule.excess_price_factor * months
    )
    return Assessed(kind, clause, []).then(Kind.EXCESS, yen, actual, contracted, *factors)


def recalculated(highest: Assessed, charged: int, rule: TimeOfUse) -> Assessed:
    """`highest` is the excess worked out again for the months that the contract ran."""
    kind = Charged.PEAK_AGAIN if highest.kind is Charged.PEAK else Charged.DAY_AGAIN
    again = Assessed(
        kind,
        rule.recalculation_clause,
        [each._replace(clause=rule.recalculation_clause) for each in highest.steps],
    )
    return again.then(Kind.LESS_CHARGED, min(highest.yen - charged, 0), highest.yen, charged)


def for_leaving(
    basic: Decimal, new_basic: Decimal | None, months_left: int, rule: TimeOfUse
) -> Assessed:
    kind, clause = (
        (Charged.ENDING, rule.ending_clause)
        if new_basic is None
        else (Charged.CHANGE, rule.change_clause)
    )
    yen = max(floor_yen((basic - (new_basic or 0)) * months_left), 0)
    return Assessed(kind, clause, []).then(
        Kind.MONTHS_LEFT, yen, basic, new_basic or 0, months_left
    )


def for_main_pipe(borne: int, tax_percent: Decimal, rule: TimeOfUse) -> Assessed:
    yen = borne + floor_yen(borne * tax_percent / 100)
    return Assessed(Charged.MAIN_PIPE, rule.main_pipe_clause, []).then(
        Kind.MAIN_PIPE, yen, borne, tax_percent
    )
