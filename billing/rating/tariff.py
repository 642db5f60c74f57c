"""A plan's prices for one month, computed once and shared by that month's bills."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from billing.rating import fuel
from billing.rating.steps import Kind, Step, step
from contracts.terms.catalogue import Catalogue
from contracts.terms.edition import Edition
from contracts.terms.plans import Plan
from core.months import month_of
from core.problems import Problem, gettext_noop

# What staff entered, by retailer code and month. It replaces what the terms print.
Subsidies = Mapping[tuple[str, date], fuel.Subsidy]


@dataclass(frozen=True, eq=False)
class Tariff:
    edition: Edition
    plan_code: str
    month: date
    tax_percent: Decimal
    change: fuel.PriceChange
    subsidy: fuel.Subsidy | None
    # For the days before the edition came in, when a period is split between two.
    earlier: "Tariff | None" = None

    @property
    def plan(self) -> Plan:
        return self.edition.plans[self.plan_code]

    def unit_price(self, base: Decimal, annual_volume: int = 0) -> tuple[Decimal, list[Step]]:
        price, adjusted = fuel.adjusted_unit_price(
            base, self.plan.adjustment, self.change.yen, self.tax_percent
        )
        if self.subsidy is None or not self.subsidy.reaches(annual_volume):
            return price, [adjusted]
        off = min(self.subsidy.yen_per_m3, price)
        return price - off, [
            adjusted,
            step(Kind.SUBSIDY, self.subsidy.clause, price - off, price, off),
        ]


def without_fuel(edition: Edition, plan_code: str, day: date) -> Tariff:
    """For a bill that has no gas on it."""
    return Tariff(
        edition,
        plan_code,
        month_of(day),
        edition.tax.percent_on(day),
        fuel.PriceChange(0, ()),
        None,
    )


class Tariffs:
    """Finds and remembers tariffs, from prices that are fixed for its lifetime."""

    def __init__(
        self, catalogue: Catalogue, prices: fuel.FuelPrices, subsidies: Subsidies | None = None
    ) -> None:
        self.catalogue = catalogue
        self._prices = prices
        self._subsidies = subsidies or {}
        self.for_period = lru_cache(maxsize=4096)(self._for_period)
        self._made: dict[tuple[object, ...], Tariff] = {}

    def at_prices(self, prices: Mapping[str, Decimal]) -> "Tariffs":
        """With these fuels at one price in every month."""
        if unknown := prices.keys() - set(self.catalogue.fuels):
            raise Problem(
                gettext_noop("“%(cell)s” is not known here. Use one of: %(options)s."),
                cell=min(unknown),
                options=", ".join(self.catalogue.fuels),
            )
        changed = {
            (month, name): price for month, _fuel in self._prices for name, price in prices.items()
        }
        return Tariffs(self.catalogue, {**self._prices, **changed}, self._subsidies)

    def _for_period(self, plan_code: str, start: date, end: date) -> Tariff:
        edition = self.catalogue.for_period(plan_code, start, end)
        before = self.catalogue.split_with(plan_code, edition, start, end)
        earlier = self.under(before, plan_code, end) if before else None
        return self.under(edition, plan_code, end, earlier)

    def under(
        self, edition: Edition, plan_code: str, end: date, earlier: Tariff | None = None
    ) -> Tariff:
        month, tax_percent = month_of(end), edition.tax.percent_on(end)
        key = edition.id, plan_code, month, tax_percent, earlier
        if key not in self._made:
            change = fuel.price_change(edition.plans[plan_code].adjustment, month, self._prices)
            entered = self._subsidies.get((edition.retailer.code, month))
            subsidy = entered or fuel.printed_subsidy(edition, month)
            self._made[key] = Tariff(
                edition, plan_code, month, tax_percent, change, subsidy, earlier
            )
        return self._made[key]
