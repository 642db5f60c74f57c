"""Fuel price files. `quote` reads them too, so nothing here touches the database."""

from collections.abc import Iterable, MutableMapping
from datetime import date
from decimal import Decimal

from billing.facts.fuels import HEADINGS
from billing.facts.prices import HIGHEST_PRICE, LOWEST_PRICE
from billing.rating.fuel import WINDOW_MONTHS
from core.money import SEN
from core.months import add_months, iso_month
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import contradiction
from core.tables.reader import BadCell, Row
from core.tables.spans import Span

Prices = dict[tuple[date, str], Decimal]

_UNIT = (
    "円/t",
    "円/トン",
    "yen/t",
    "yen/ton",
    "yen/tonne",
    "JPY/t",
    "円",
    "yen",
    "JPY",
    "トン当たり",
)

# A window is published two months after it ends, so these still catch last year for this one.
_WINDOW = (
    Column(
        "from_month",
        cells.month,
        ("開始月", "開始年月", "算定期間開始"),
        required=True,
        span=Span(back=440),
    ),
    Column(
        "to_month",
        cells.month,
        ("終了月", "終了年月", "算定期間終了"),
        required=True,
        span=Span(back=380),
    ),
)


def fuel_price(cell: str) -> Decimal:
    price = cells.decimal(LOWEST_PRICE, HIGHEST_PRICE)(cell)
    if price != price.quantize(SEN):
        raise Problem(gettext_noop("Use at most two decimal places."))
    return price


def price_columns(fuels: Iterable[str]) -> list[Column]:
    return [
        *_WINDOW,
        *(
            Column(f, fuel_price, HEADINGS.get(f, ()), unit=_UNIT)
            for f in sorted({*fuels, *HEADINGS})
        ),
    ]


def add_prices(row: Row, known: MutableMapping[tuple[date, str], Decimal]) -> Prices:
    """Add a row's prices to those known, and return the ones that are new."""
    first = row["from_month"]
    last = add_months(first, WINDOW_MONTHS - 1)
    if row["to_month"] != last:
        raise BadCell(
            "to_month",
            gettext_noop("A price covers three months, so this should be %(month)s."),
            month=iso_month(last),
        )
    given = {
        (first, fuel): value for fuel, value in row.values.items() if isinstance(value, Decimal)
    }
    if not given:
        raise BadCell("from_month", gettext_noop("The row has no price. Add one, or remove it."))
    for key, price in given.items():
        if known.get(key, price) != price:
            raise contradiction(key[1], price, f"{known[key].normalize():f}")
    new = {key: price for key, price in given.items() if key not in known}
    known.update(new)
    return new
