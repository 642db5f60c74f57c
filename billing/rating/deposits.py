"""保証金: its interest, and how long it may be held."""

from collections.abc import Iterable
from datetime import date, timedelta
from fractions import Fraction

from contracts.terms.rules import Deposit
from core.money import floor_yen
from core.months import add_months


def interest_on(sums: Iterable[tuple[date, int]], on: date, rule: Deposit) -> int:
    """Compounded each whole year, and by the day for the rest. Rounded down once."""
    rate, total = Fraction(rule.annual_percent) / 100, Fraction(0)
    for since, amount in sums:
        years = max(on.year - since.year - ((on.month, on.day) < (since.month, since.day)), 0)
        days = max((on - add_months(since, 12 * years)).days, 0)
        total += amount * ((1 + rate) ** years * (1 + rate * days / 365) - 1)
    return max(floor_yen(total), 0)


def return_date(received: date, contract_end: date | None, rule: Deposit) -> date | None:
    """The day by which it goes back, whatever else has happened."""
    limits = []
    if rule.held_years:
        limits.append(add_months(received, 12 * rule.held_years))
    if contract_end and rule.held_days_after_end:
        limits.append(contract_end + timedelta(rule.held_days_after_end))
    return min(limits, default=None)
