"""Amounts and dates, written the one way everywhere."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import template

from billing.books.compensation import KINDS
from core import wording

register = template.Library()


def _or_dash(show: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda value: "—" if value is None else show(value)


_FILTERS: dict[str, Callable[[Any], str]] = {
    "number": wording.number,
    "yen": wording.yen,
    "signed_yen": partial(wording.yen, signed=True),
    "m3": wording.cubic_metres,
    "days": wording.days,
    "long_date": wording.long_date,
    "year_month": wording.year_month,
    "say": wording.say,
    "clause": wording.clause,
    "postcode": wording.postcode,
    "compensation": lambda kind: str(KINDS[kind]),
}
for name, show in _FILTERS.items():
    register.filter(name, _or_dash(show))

register.simple_tag(wording.date_range, name="date_range")
