"""The stored prices, as rating takes them."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from billing.facts.prices import FuelPrice, HeatValue, Subsidy
from billing.rating import fuel
from billing.rating.tariff import Tariffs
from contracts.editions import stored_editions
from contracts.terms.catalogue import Catalogue
from contracts.terms.edition import Edition


def plain(value: Decimal) -> Decimal:
    """Without the zeros that a database column pads it with."""
    return Decimal(f"{value.normalize():f}")


def stored_prices() -> dict[tuple[date, str], Decimal]:
    rows = FuelPrice.objects.order_by().values_list("first_month", "fuel", "yen_per_tonne")
    return {(month, code): plain(price) for month, code, price in rows}


def stored_tariffs() -> Tariffs:
    """Always current. While nothing changes it is the same object, with all it has worked out."""
    subsidies = Subsidy.objects.order_by().values_list(
        "retailer__code", "month", "yen_per_m3", "below_annual_m3"
    )
    editions = frozenset(stored_editions().values())
    return _tariffs(editions, frozenset(stored_prices().items()), frozenset(subsidies))


@lru_cache(maxsize=1)
def _tariffs(
    editions: frozenset[Edition],
    prices: frozenset[tuple[tuple[date, str], Decimal]],
    subsidies: frozenset[tuple[str, date, Decimal, int | None]],
) -> Tariffs:
    entered = {(code, month): fuel.Subsidy(yen, limit) for code, month, yen, limit in subsidies}
    return Tariffs(Catalogue(editions), dict(prices), entered)


def stored_heat_values() -> dict[tuple[int, str, date], Decimal]:
    rows = HeatValue.objects.order_by().values_list("retailer", "plan", "month", "mean")
    return {(retailer, plan, month): plain(mean) for retailer, plan, month, mean in rows}
