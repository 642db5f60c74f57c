"""What rating needs to know about a billing period (料金算定期間)."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from billing.rating.capacity import Capacity
from contracts.terms.events import Closes, Opens


class Period(NamedTuple):
    start: date
    end: date
    usage: int
    opens: Opens = Opens.REGULAR
    closes: Closes = Closes.REGULAR
    retailer_delay: bool = False
    # Only days of an interruption that was long enough to count.
    interrupted_days: int = 0
    discount: str = ""
    mean_heat: Decimal | None = None
    annual_volume: int = 0
    capacity: Capacity | None = None

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


def whole_month(month: date) -> tuple[date, date]:
    """The first and last day of an ordinary period that ends in a month."""
    return month - timedelta(15), month + timedelta(14)
