"""The kinds of value that a terms file holds."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from contracts.terms.volumes import M3, cut
from core.money import places_in
from core.problems import Problem, gettext_noop

REQUIRED = gettext_noop("This is required. Add it.")


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class InFormat1(Enum):
    """Marks a key that format 1 treats otherwise."""

    UNKNOWN = auto()
    REQUIRED = auto()


T = TypeVar("T")
New = Annotated[T, InFormat1.UNKNOWN]
NowOptional = Annotated[T, InFormat1.REQUIRED]


class Mistake(Problem):
    """Found by comparing keys. `place` leads from the section that found it to the key to mend."""

    def __init__(self, place: Sequence[str | int], template: str, **values: object) -> None:
        super().__init__(template, **values)
        self.place = tuple(place)


def by_kind(default: str) -> Discriminator:
    """Chooses among sections by their `kind`, which a file may leave out."""

    def kind(value: object) -> object:
        if isinstance(value, dict):
            return str(value.get("kind", default))
        return getattr(value, "kind", default)

    return Discriminator(kind)


def _shape(value: object) -> str:
    return "several" if isinstance(value, dict | list | tuple) else "one"


# For a key that holds one value or several, so that a mistake is held against only one of the two.
ONE, SEVERAL, BY_SHAPE = Tag("one"), Tag("several"), Discriminator(_shape)


def _volume(value: object) -> M3:
    is_number = type(value) is int or (isinstance(value, Decimal) and value.is_finite())
    if not (is_number and isinstance(value, int | Decimal) and 0 <= value <= 10**10):
        raise Problem(gettext_noop("Write a number of m³, without commas or quotes."))
    if places_in(value) > 1:
        raise Problem(gettext_noop("Use at most one decimal place."))
    return cut(value, places_in(value))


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
SLUG = "[a-z][a-z0-9_-]{0,49}"
Slug = Annotated[str, Field(pattern=f"^{SLUG}$")]
Count = Annotated[int, Field(strict=True, ge=0, le=1000)]
Days = Annotated[int, Field(strict=True, ge=1, le=366)]
Whole = Annotated[int, Field(strict=True, ge=0, le=10**10)]
Price = Annotated[Decimal, Field(ge=0, le=10**8, decimal_places=2)]
# Its plan says how many of the four places it may use.
FinePrice = Annotated[Decimal, Field(ge=0, le=10**8, decimal_places=4)]
Volume = Annotated[M3, BeforeValidator(_volume)]
Places = Annotated[int, Field(strict=True, ge=2, le=4)]
Flag = Annotated[bool, Field(strict=True)]
Factor = Annotated[Decimal, Field(gt=0, le=1000, decimal_places=8)]
Percent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=8)]
Date = Annotated[date, Field(strict=True)]
Month = Annotated[date, BeforeValidator(_month)]
DayOfYear = Annotated[tuple[int, int], BeforeValidator(_day_of_year)]
Clause = NowOptional[Text]


class Rule(Section):
    clause: Clause = ""
