"""時間帯別: the basic charge, which pays for capacity by the hour, the day and the night."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from billing.rating.steps import Kind, Step, step
from contracts.terms.plans import TimeOfUsePlan
from core.money import floor_sen


class Curtailed(NamedTuple):
    """緊急調整."""

    hours: Decimal
    hourly_volume: Decimal


class Capacity(NamedTuple):
    max_hourly: int
    day_volume: int
    night_volume: int
    curtailed: tuple[Curtailed, ...] = ()
    # The retailer ended the contract, so its last month is not charged whole.
    ended_by_us: bool = False
    # The bill for a stop earlier in the month has charged it whole.
    basic_paid: bool = False
    # The days that a whole basic charge covers, in a month that was cut short.
    month_days: int = 0
    # Earlier billing months that the period takes in, since their readings were missed.
    unread_months: int = 0


def basic_parts(plan: TimeOfUsePlan, capacity: Capacity) -> list[Step]:
    priced = (
        (Kind.FLOW_BASIC, plan.flow_price, capacity.max_hourly),
        (Kind.DAY_BASIC, plan.day_price, capacity.day_volume),
        (Kind.NIGHT_BASIC, plan.night_price, capacity.night_volume),
    )
    return [
        step(Kind.FIXED_BASIC, plan.clause, floor_sen(plan.fixed_basic)),
        *(
            step(kind, plan.clause, floor_sen(price * volume), price, volume)
            for kind, price, volume in priced
        ),
    ]


def monthly_basic(plan: TimeOfUsePlan, capacity: Capacity) -> Decimal:
    return sum((Decimal(part.result) for part in basic_parts(plan, capacity)), Decimal(0))


def curtailment_discounts(
    plan: TimeOfUsePlan, capacity: Capacity, days: int, clause: str
) -> Iterator[Step]:
    """Each part, by the share of the hours of `days` and of its own contracted volume."""
    kinds = Kind.FIXED_CURTAILED, Kind.FLOW_CURTAILED, Kind.DAY_CURTAILED, Kind.NIGHT_CURTAILED
    volumes = capacity.max_hourly, *capacity[:3]
    for hours, cut in capacity.curtailed:
        for kind, part, volume in zip(kinds, basic_parts(plan, capacity), volumes, strict=True):
            if volume:
                off = floor_sen(Decimal(part.result) * hours * cut / (24 * days * volume))
                yield step(kind, clause, off, part.result, hours, 24 * days, cut, volume)
