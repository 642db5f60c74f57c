"""What a year's volumes cost on each plan."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal

from billing.facts.contract_years import ContractYear
from billing.rating.capacity import Capacity
from billing.rating.charges import price_period
from billing.rating.fuel import MissingPrice, adjusted_unit_price
from billing.rating.period import Period, whole_month
from billing.rating.tariff import Tariff, Tariffs
from billing.time_of_use.years import time_of_use
from contracts.terms.plans import TimeOfUsePlan
from core.months import add_months


def nearest_tariff(tariffs: Tariffs, plan: str, month: date) -> Tariff:
    """A month still to come takes the latest fuel prices that are known."""
    for back in range(36):
        with suppress(MissingPrice):
            return tariffs.for_period(plan, *whole_month(add_months(month, -back)))
    return tariffs.for_period(plan, *whole_month(month))


def unit_price(tariff: Tariff) -> Decimal:
    """単位料金, which a subsidy is no part of."""
    assert isinstance(tariff.plan, TimeOfUsePlan)
    return adjusted_unit_price(
        tariff.plan.unit_price, tariff.plan.adjustment, tariff.change.yen, tariff.tax_percent
    )[0]


def cost(tariffs: Tariffs, plan: str, volumes: Mapping[date, int], capacity: Capacity) -> int:
    """As whole months."""
    annual = sum(volumes.values())
    return sum(
        price_period(
            Period(*whole_month(month), usage, annual_volume=annual, capacity=capacity),
            nearest_tariff(tariffs, plan, month),
        ).yen
        for month, usage in volumes.items()
    )


def compare_classes(tariffs: Tariffs, year: ContractYear) -> list[tuple[str, int]]:
    """Each class and the ordinary plan, by name and cheapest first, on the contracted volumes."""
    catalogue = tariffs.catalogue
    codes = [
        *catalogue.in_force(year.plan, year.first_month).plans,
        time_of_use(year.plan, year.first_month, catalogue)[1].ordinary_plan,
    ]
    costs = [
        (catalogue.plan(code).name, cost(tariffs, code, year.agreed.planned, year.capacity))
        for code in codes
    ]
    return sorted(costs, key=lambda each: each[1])
