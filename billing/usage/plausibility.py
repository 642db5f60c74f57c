"""Whether a period's usage is believable."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

RECENT_PERIODS = 3


class Past(NamedTuple):
    start: date
    end: date
    usage: int

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


class Limits(NamedTuple):
    """Usage is held when it passes the prediction by both of these."""

    times: int = 5
    margin: int = 100


def recent_rate(history: Sequence[Past]) -> Fraction | None:
    """Cubic metres a day over the last three periods."""
    recent = history[-RECENT_PERIODS:]
    return Fraction(sum(p.usage for p in recent), sum(p.days for p in recent)) if recent else None


def last_year_rate(history: Sequence[Past], start: date, end: date) -> Fraction | None:
    middle = start + (end - start) / 2 - timedelta(days=365)
    then = next((past for past in history if past.start <= middle <= past.end), None)
    return Fraction(then.usage, then.days) if then else None


def predict(history: Sequence[Past], start: date, end: date) -> int | None:
    """The higher of the recent rate and last year's, so that a first cold month passes."""
    before = [past for past in history if past.end < start]
    rates = recent_rate(before), last_year_rate(before, start, end)
    highest = max((rate for rate in rates if rate is not None), default=None)
    return None if highest is None else round(highest * ((end - start).days + 1))


def is_implausible(usage: int, predicted: int | None, limits: Limits) -> bool:
    if predicted is None:
        return False
    return usage >= predicted * limits.times and usage >= predicted + limits.margin
