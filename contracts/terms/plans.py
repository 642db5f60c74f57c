"""The part of a terms file that holds prices."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from contracts.terms.values import (
    Count,
    Factor,
    Percent,
    Price,
    Rule,
    Section,
    Slug,
    Text,
    Whole,
)
from core.problems import Problem, gettext_noop

ALL_YEAR = tuple(range(1, 13))


class NoDiscount(Problem):
    pass


class FuelAdjustment(Rule):
    """原料費調整: how import prices move the unit price."""

    average_clause: Text
    change_clause: Text
    base_price: Whole
    price_cap: Whole | None = None
    coefficient: Factor
    weights: dict[Slug, Factor] = Field(min_length=1)
    # How many months before the period's last month the three-month window begins.
    lag_months: Count = 5
    taxed: Literal["adjustment", "whole_price"] = "adjustment"


class Tier(Section):
    name: Text
    up_to: Whole | None = None
    basic: Price
    unit_price: Price


class PriceTable(Rule):
    """料金表 for the months of one season."""

    season: Text | None = None
    months: tuple[Count, ...] = ALL_YEAR
    tiers: tuple[Tier, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _tiers_rise(self) -> Self:
        *bounds, last = (tier.up_to for tier in self.tiers)
        if last is not None or bounds != sorted({b for b in bounds if b is not None}):
            raise Problem(
                gettext_noop(
                    "Give each tier a higher up_to than the one before, and the last none."
                )
            )
        if len({tier.name for tier in self.tiers}) < len(self.tiers):
            raise Problem(gettext_noop("Give each tier a name of its own."))
        return self


class Discount(Rule):
    name: Text
    percent: Percent | None = None
    yen: Whole | None = None
    cap: Whole | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if (self.percent is None) == (self.yen is None):
            raise Problem(gettext_noop("Give the discount either percent or yen."))
        return self


class Heat(Rule):
    standard: Factor
    tolerance_percent: Percent
    minimum: Factor | None = None


class BasePlan(Rule):
    name: Text
    adjustment: FuelAdjustment
    heat: Heat
    discounts: dict[Slug, Discount] = {}

    def check_discount(self, code: str) -> None:
        if code and code not in self.discounts:
            raise NoDiscount(
                gettext_noop("%(plan)s has no discount called “%(code)s”. It has: %(codes)s."),
                plan=self.name,
                code=code,
                codes=", ".join(self.discounts) or "-",
            )


class TieredPlan(BasePlan):
    kind: Literal["tiered"]
    tables: tuple[PriceTable, ...]

    @model_validator(mode="after")
    def _seasons_fill_the_year(self) -> Self:
        if tuple(sorted(month for table in self.tables for month in table.months)) != ALL_YEAR:
            raise Problem(gettext_noop("Put each month from 1 to 12 in exactly one table."))
        return self

    def table_for(self, day: date) -> PriceTable:
        return next(table for table in self.tables if day.month in table.months)


class TimeOfUsePlan(BasePlan):
    kind: Literal["time_of_use"]
    fixed_basic: Price
    flow_price: Price
    day_price: Price
    night_price: Price
    unit_price: Price


Plan = Annotated[TieredPlan | TimeOfUsePlan, Field(discriminator="kind")]
