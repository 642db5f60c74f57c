"""契約使用量: what a business agrees to for a year, and whether it qualifies."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from contracts.terms.time_of_use import TimeOfUse
from core.money import floor_sen
from core.months import add_months
from core.problems import Problem, gettext_noop

MONTHS = 12


class Margin(NamedTuple):
    """One of the conditions, in its clause's order."""

    actual: Decimal
    least: Decimal

    @property
    def spare(self) -> Decimal:
        return self.actual - self.least


class Commitment(NamedTuple):
    first_month: date
    # From the first month on. Empty for a contract that was brought in without its plan.
    monthly: tuple[int, ...]
    max_hourly: int
    day_volume: int
    take_or_pay: int

    @property
    def months(self) -> list[date]:
        return [add_months(self.first_month, n) for n in range(MONTHS)]

    @property
    def planned(self) -> dict[date, int]:
        return dict(zip(self.months, self.monthly, strict=False))

    @property
    def annual(self) -> int:
        return sum(self.monthly)

    def night_volume(self, rule: TimeOfUse) -> int:
        highest = max(in_peak(self.planned, rule))
        if self.day_volume > highest:
            raise Problem(
                gettext_noop("The daytime volume is above the highest peak month's %(volume)s m³."),
                volume=highest,
            )
        return highest - self.day_volume

    def margins(self, rule: TimeOfUse) -> list[Margin]:
        """The five conditions that are figures. The sixth is a promise."""
        pairs: list[tuple[Decimal | int, Decimal | int]] = [
            (self.max_hourly, rule.least_hourly),
            (self.annual, self.max_hourly * rule.least_hours),
            (floor_sen(Decimal(self.annual) / MONTHS), rule.least_monthly),
            (self.take_or_pay, self.annual * rule.take_percent / 100),
            (load_factor(self.planned, rule) or 0, rule.load_percent),
        ]
        return [Margin(Decimal(actual), Decimal(least)) for actual, least in pairs]


def in_peak(volumes: Mapping[date, int], rule: TimeOfUse) -> list[int]:
    return [volume for month, volume in volumes.items() if month.month in rule.peak_months]


def load_factor(volumes: Mapping[date, int], rule: TimeOfUse) -> int | None:
    """年間負荷率, in whole per cent."""
    peak = sum(in_peak(volumes, rule))
    return sum(volumes.values()) * len(rule.peak_months) * 100 // (MONTHS * peak) if peak else None
