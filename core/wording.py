"""Problems, amounts and dates in the reader's language."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.problems import Problem, Problems

_DOCUMENT = re.compile(r"\D*(約款|要綱|料金表)")


def say(problem: Problem) -> str:
    if isinstance(problem, Problems):
        return "\n".join(f"{place}: {say(each)}" for place, each in problem.found)
    return _(problem.template) % {name: _spoken(name, v) for name, v in problem.values.items()}


def _spoken(name: str, value: str) -> str:
    """Japanese spells dates out. English keeps ISO, as scripts expect, and so does quoted input."""
    found = re.fullmatch(r"([0-9]{4})-([01][0-9])(?:-([0-3][0-9]))?", value)
    if not found or name in ("cell", "given", "stored") or get_language() != "ja":
        return value
    return "".join(f"{int(n)}{unit}" for n, unit in zip(found.groups(), "年月日", strict=True) if n)


def number(value: int | Decimal, *, signed: bool = False) -> str:
    text = f"{value:+,}" if signed and value else f"{value:,}"
    return text.replace("-", "−")


def yen(amount: int | Decimal, *, signed: bool = False) -> str:
    return _("%(amount)s yen") % {"amount": number(amount, signed=signed)}


def cubic_metres(volume: int | Decimal, *, signed: bool = False) -> str:
    return f"{number(volume, signed=signed)}\N{NO-BREAK SPACE}m³"


def days(count: int | Decimal, *, signed: bool = False) -> str:
    return _("%(count)s days") % {"count": number(count, signed=signed)}


def long_date(day: date) -> str:
    return _formatted(day, "DATE_FORMAT", get_language())


def year_month(day: date) -> str:
    return _formatted(day, "YEAR_MONTH_FORMAT", get_language())


@lru_cache(maxsize=4096)
def _formatted(day: date, form: str, _language: str | None) -> str:
    """A month's bills name the same few days over and over."""
    return date_format(day, form)


def date_range(first: date, last: date) -> str:
    return _("%(first)s to %(last)s") % {"first": long_date(first), "last": long_date(last)}


def postcode(code: str) -> str:
    digits = code.replace("-", "")
    return f"〒{digits[:3]}-{digits[3:]}" if digits else ""


def clause(number: str) -> str:
    """It is one of the 約款, unless it names its own document, as 個別要綱4(2) does."""
    return number if _DOCUMENT.match(number) else _("Clause %(clause)s") % {"clause": number}


def citing(sentence: str, clause: str | None) -> str:
    """With the clause inside its full stop, if the terms give one."""
    if not clause:
        return sentence
    if _DOCUMENT.match(clause):
        return _("%(sentence)s (%(source)s).") % {"sentence": sentence[:-1], "source": clause}
    return _("%(sentence)s (clause %(clause)s).") % {"sentence": sentence[:-1], "clause": clause}
