"""The unit prices that the terms promise to announce in advance."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.facts.tariffs import stored_tariffs
from billing.rating.fuel import MissingPrice
from billing.rating.tariff import Tariffs
from contracts.models import Retailer
from contracts.terms.catalogue import NoEdition
from contracts.terms.plans import TieredPlan
from core.money import floor_sen
from core.months import add_months, day_of_month, month_of


@dataclass(frozen=True)
class TierPrice:
    name: str
    above: int | None
    up_to: int | None
    basic: Decimal
    unit_price: Decimal


@dataclass(frozen=True)
class MonthPrices:
    month: date
    # Empty until the month's fuel prices are in.
    tiers: tuple[TierPrice, ...] = ()
    season: str | None = None
    subsidy: Decimal | None = None


def month_prices(tariffs: Tariffs, plan_code: str, month: date) -> MonthPrices:
    try:
        tariff = tariffs.for_period(plan_code, month, day_of_month(month, 31))
    except (MissingPrice, NoEdition):
        return MonthPrices(month)
    if not isinstance(tariff.plan, TieredPlan):
        return MonthPrices(month)
    table = tariff.plan.table_for(month)
    lower_bounds = [None, *(tier.up_to for tier in table.tiers)]
    tiers = tuple(
        TierPrice(t.name, above, t.up_to, floor_sen(t.basic), tariff.unit_price(t.unit_price)[0])
        for t, above in zip(table.tiers, lower_bounds, strict=False)
    )
    return MonthPrices(month, tiers, table.season, tariff.subsidy and tariff.subsidy.yen_per_m3)


def published_prices(on: date) -> list[dict[str, object]]:
    """For the retailers that this installation serves. Reconstructed tariffs are not theirs."""
    tariffs, this_month = stored_tariffs(), month_of(on)
    retailers = {retailer.code: retailer for retailer in Retailer.objects.all()}
    offers: list[dict[str, object]] = []
    for code in tariffs.catalogue.plan_codes:
        edition = tariffs.catalogue.newest(code)
        plan, retailer = edition.plans[code], retailers.get(edition.retailer.code)
        if retailer and isinstance(plan, TieredPlan) and not edition.assumptions:
            months = [month_prices(tariffs, code, add_months(this_month, n)) for n in (0, 1)]
            offers.append({"code": code, "retailer": retailer, "name": plan.name, "months": months})
    return offers
