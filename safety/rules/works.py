"""ガス工事: the meter, who may do the work, the main-pipe contribution, and when to pay."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from math import ceil

from contracts.terms.safety import Works
from core.money import floor_yen
from core.problems import Problem, gettext_noop

_MJ_PER_KWH = Decimal("3.6")


class Timing(StrEnum):
    BEFORE_COMPLETION = "before_completion"
    BEFORE_START = "before_start"
    INSTALMENTS = "instalments"
    AFTERWARDS = "afterwards"


def hourly_flow(kilowatts: Iterable[Decimal], standard_heat: Decimal) -> Decimal:
    return sum(kilowatts, Decimal(0)) * _MJ_PER_KWH / standard_heat


def meter_for(flow: Decimal, rule: Works) -> Decimal:
    """The smallest that passes the flow. Beyond the table, the next whole m³ an hour."""
    return min((size for size in rule.meter_sizes if size >= flow), default=Decimal(ceil(flow)))


def contractor_may(
    *, minor: bool, ordinary_building: bool, meter: Decimal | None, kpa: int, rule: Works
) -> bool:
    """`minor` is exposed work on taps or flexible pipe, behind a smart meter that is there."""
    small = meter is not None and meter <= rule.contractor_meter
    return minor and ordinary_building and small and kpa < rule.contractor_kpa


def allowance(meter: Decimal, kpa: int, rule: Works) -> int:
    """当社負担額 for one meter."""
    times = max((each.times for each in rule.pressure_factors if kpa >= each.from_kpa), default=1)
    return floor_yen(max(meter, min(rule.meter_sizes)) * rule.main_pipe_allowance * times)


def contributions(cost: int, allowances: Sequence[int]) -> list[int]:
    """工事負担金 before tax, shared by the size of each meter. The first takes the odd yen."""
    whole = sum(allowances)
    excess = max(cost - whole, 0)
    shares = [excess * each // whole if whole else 0 for each in allowances]
    return [shares[0] + excess - sum(shares), *shares[1:]]


def check_estate(lots: int, built: int, users: int, rule: Works, *, special: bool) -> None:
    """`users` are those expected after three years."""
    if built * 100 >= lots * rule.estate_built_percent:
        raise Problem(
            gettext_noop(
                "Too many lots are built on for an estate. Treat it as a joint application."
            )
        )
    enough = (
        users * 100 >= lots * rule.estate_special_percent
        if special
        else users * 100 > lots * rule.estate_users_percent
    )
    if not enough or users > lots:
        raise Problem(
            gettext_noop(
                "Count more than %(usual)s%% of the lots as users, or %(special)s%% in special"
                " cases, and no more than all."
            ),
            usual=rule.estate_users_percent,
            special=rule.estate_special_percent,
        )


def check_timing(timing: str, total: int, rule: Works, *, for_safety: bool) -> None:
    is_small = rule.small_works_yen is not None and total <= rule.small_works_yen
    allowed = {
        Timing.INSTALMENTS.value: rule.instalments,
        Timing.AFTERWARDS.value: is_small or (for_safety and rule.safety_works_later),
    }
    if not allowed.get(timing, True):
        raise Problem(
            gettext_noop("The terms do not allow these works to be paid for in that way.")
        )
