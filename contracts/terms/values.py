"""The kinds of value that a terms file holds."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from core.problems import Problem, gettext_noop


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


def _month(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", value):
        return date.fromisoformat(f"{value}-01")
    raise Problem(gettext_noop('Write a month like "2026-05".'))


def _day_of_year(value: object) -> tuple[int, int]:
    try:
        day = date.fromisoformat(f"2024-{value}")  # A leap year.
    except ValueError:
        raise Problem(gettext_noop('Write a day of the year like "12-29".')) from None
    return day.month, day.day


Text = Annotated[str, Field(min_length=1, max_length=200)]
Slug = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]{0,49}$")]
Count = Annotated[int, Field(strict=True, ge=0, le=1000)]
Days = Annotated[int, Field(strict=True, ge=1, le=366)]
Whole = Annotated[int, Field(strict=True, ge=0, le=10**10)]
Price = Annotated[Decimal, Field(ge=0, le=10**8, decimal_places=2)]
Factor = Annotated[Decimal, Field(gt=0, le=1000, decimal_places=8)]
Percent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=8)]
Date = Annotated[date, Field(strict=True)]
Month = Annotated[date, BeforeValidator(_month)]
DayOfYear = Annotated[tuple[int, int], BeforeValidator(_day_of_year)]


class Rule(Section):
    clause: Text
