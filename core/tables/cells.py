"""One cell's text to a value, or a problem that says how to mend it."""

import re
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from core.fonts import check_printable
from core.problems import Problem, gettext_noop
from core.text import composed, fold, one_line, without_separators

T = TypeVar("T")

_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,15}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,4})(?:\.[0-9]{1,20})?")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")
# As accounts write it: ▲500, △500, (500) or 500-.
_MINUS = re.compile(r"[▲△]\s*([0-9,.]+)|\(([0-9,.]+)\)|([0-9,.]+)-")
_SCALED = re.compile(r"[0-9,.]+\s*(?:千|万|百万|億).*")
_TELEPHONE = re.compile(r"[0-9]{10,11}|\+[0-9]{8,15}")
# Nearly all are like this, and Django's check of one takes longer than the rest of its row.
_PLAIN_EMAIL = re.compile(
    r"[\w+-]{1,30}(\.[\w+-]{1,30}){0,2}@([a-z0-9]{1,30}\.){1,3}[a-z]{2,10}", re.ASCII
)
_MISPLACED_DOTS = re.compile(r'^\.|^[^"]*\.\.|\.$')
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffd]")
_YEAR = r"(?:(?P<era>令和|平成|昭和|[RHS])\.?\s*(?P<era_year>元|[0-9]{1,2})|(?P<year>[0-9]{4}))"
_MONTH = _YEAR + r"\s*[-/.年]\s*(?P<month>[0-9]{1,2})"
_TRAILER = r"(?:\s*\([月火水木金土日]\))?(?:[ T]+[0-9]{1,2}:[0-9:.]+(?: ?[AP]M|\+09:?00)?)?"
_DATES = [
    re.compile(_MONTH + r"\s*[-/.月]\s*(?P<day>[0-9]{1,2})日?" + _TRAILER, re.IGNORECASE),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
]
_SHORT_YEAR = re.compile(r"[0-9]{1,2}[-/.年][0-9]{1,2}[-/.月][0-9]{1,2}日?(?:[ (].*)?")
_MONTHS = [
    re.compile(_MONTH + r"(?:月分?)?", re.IGNORECASE),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})"),
]
_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925}
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_EXCEL_MONTH = re.compile(rf"({'|'.join(_MONTH_NAMES)})-([0-9]{{2}})")
_SPREADSHEET_DAY = re.compile(r"([3-6][0-9]{4})(?:\.[0-9]+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_YEARS = range(1950, 2099)


def text(max_length: int) -> Callable[[str], str]:
    def parse(cell: str) -> str:
        if len(cell) <= max_length and cell.isascii() and cell.isprintable():
            return cell
        if _CONTROL.search(cell):
            raise Problem(gettext_noop("It holds a character that cannot be shown. Retype it."))
        if len(cell) > max_length:
            raise Problem(gettext_noop("Shorten it to %(most)s characters."), most=max_length)
        return composed(one_line(cell)).replace("\xa0", " ")

    return parse


def printed(max_length: int) -> Callable[[str], str]:
    """Text that goes on bills and letters, such as a name."""
    as_text = text(max_length)

    def parse(cell: str) -> str:
        value = as_text(cell)
        check_printable(value)
        return value

    return parse


def code(max_length: int) -> Callable[[str], str]:
    """An identifier, such as a serial number."""
    as_text = text(max_length)

    def parse(cell: str) -> str:
        _refuse_exponent(cell)
        return as_text(fold(cell))

    return parse


def digits(length: int) -> Callable[[str], str]:
    """A number that is really a name, so that every digit counts."""

    def parse(cell: str) -> str:
        if len(cell) == length and cell.isascii() and cell.isdigit():
            return cell
        _refuse_exponent(cell)
        plain = without_separators(cell).removeprefix("〒")
        if not (plain.isascii() and plain.isdigit()) or len(plain) > length:
            raise Problem(
                gettext_noop("“%(cell)s” is not a number of %(length)s digits."),
                cell=cell,
                length=length,
            )
        if len(plain) < length:
            raise Problem(
                gettext_noop(
                    "“%(cell)s” has %(found)s digits, not %(length)s. Excel drops leading zeros:"
                    " format the column as text and enter it again."
                ),
                cell=cell,
                found=len(plain),
                length=length,
            )
        return plain

    return parse


def _refuse_exponent(cell: str) -> None:
    if _EXPONENT.fullmatch(fold(cell)):
        raise Problem(
            gettext_noop(
                "Excel has rounded this number to “%(cell)s”, and its digits are lost."
                " Format the column as text and enter it again."
            ),
            cell=cell,
        )


def decimal(least: int, most: int) -> Callable[[str], Decimal]:
    def parse(cell: str) -> Decimal:
        plain = fold(cell)
        if not _NUMBER.fullmatch(plain):
            plain = _with_minus_sign(plain, cell)
        value = Decimal(plain.replace(",", ""))
        if value < 0 <= least:
            raise Problem(
                gettext_noop(
                    "“%(cell)s” is a negative figure, which this column cannot take. If it takes"
                    " back an earlier one, correct that in the admin."
                ),
                cell=cell,
            )
        if not least <= value <= most:
            raise Problem(
                gettext_noop("“%(cell)s” is outside the range %(least)s to %(most)s."),
                cell=cell,
                least=least,
                most=most,
            )
        return value

    return parse


def _with_minus_sign(plain: str, cell: str) -> str:
    minus = _MINUS.fullmatch(plain)
    if minus and _NUMBER.fullmatch(signed := "-" + "".join(minus.groups(""))):
        return signed
    _refuse_exponent(plain)
    if _SCALED.fullmatch(plain):
        raise Problem(gettext_noop("Write “%(cell)s” out in full, in digits alone."), cell=cell)
    raise Problem(
        gettext_noop("“%(cell)s” is not a number. Write it like 1234 or 1234.5."), cell=cell
    )


def whole(least: int, most: int) -> Callable[[str], int]:
    as_decimal = decimal(least, most)

    def parse(cell: str) -> int:
        value = as_decimal(cell)
        if value != int(value):
            raise Problem(gettext_noop("“%(cell)s” must be a whole number."), cell=cell)
        return int(value)

    return parse


_whole_yen = whole(1, 9_999_999_999)


def yen(cell: str) -> int:
    # cp932 has the yen sign where ASCII has the backslash.
    plain = fold(cell).removesuffix("円")
    plain = re.sub(r"^([-▲△(]?)[¥\\]\s*", r"\1", plain).strip()
    if re.search(r"\.[0-9]{3}$", plain):
        raise Problem(
            gettext_noop("“%(cell)s” could be thousands or decimals. Remove the point."), cell=cell
        )
    return _whole_yen(plain)


@lru_cache(maxsize=4096)
def day(cell: str) -> date:
    found = _match_date(fold(cell), _DATES) or _spreadsheet_day(fold(cell))
    if found is None and _SHORT_YEAR.fullmatch(fold(cell)):
        raise Problem(
            gettext_noop(
                "“%(cell)s” has a short year, which could be Western or of an era. Write it year"
                " first and in full, like 2026-05-12 or R8.5.12."
            ),
            cell=cell,
        )
    if found is None:
        raise Problem(
            gettext_noop("“%(cell)s” is not a date. Write it year first, like 2026-05-12."),
            cell=cell,
        )
    return found


def month(cell: str) -> date:
    """A month, also as Excel rewrites one: as May-26, or as its first day."""
    plain = fold(cell)
    if re.fullmatch(r"[0-9]{4}\.1", plain):
        raise Problem(
            gettext_noop(
                "“%(cell)s” could be January, or October with its zero dropped by Excel."
                " Write it like %(year)s-01 or %(year)s-10."
            ),
            cell=cell,
            year=plain[:4],
        )
    if named := _EXCEL_MONTH.fullmatch(plain.lower()):
        plain = f"20{named[2]}-{_MONTH_NAMES.index(named[1]) + 1}"
    found = _match_date(plain, _MONTHS + _DATES) or _spreadsheet_day(plain)
    if found is None:
        raise Problem(gettext_noop("“%(cell)s” is not a month. Write it like 2026-05."), cell=cell)
    return found.replace(day=1)


def _match_date(plain: str, patterns: list[re.Pattern[str]]) -> date | None:
    match = next(filter(None, (pattern.fullmatch(plain) for pattern in patterns)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if parts.get("era"):
        year = _ERAS[parts["era"].upper()] + int(parts["era_year"].replace("元", "1"))
    else:
        year = int(parts["year"])
    try:
        return date(year, int(parts["month"]), int(parts.get("day", 1))) if year in _YEARS else None
    except ValueError:
        return None


def _spreadsheet_day(plain: str) -> date | None:
    serial = _SPREADSHEET_DAY.fullmatch(plain)
    return _SPREADSHEET_EPOCH + timedelta(days=int(serial[1])) if serial else None


def choice(options: Mapping[str, T]) -> Callable[[str], T]:
    """One of `options`, whose keys are the lower-case spellings that are accepted."""

    def parse(cell: str) -> T:
        try:
            return options[fold(cell).lower().removesuffix(".0")]
        except KeyError:
            raise Problem(
                gettext_noop("“%(cell)s” is not known here. Use one of: %(options)s."),
                cell=cell,
                options=", ".join(options),
            ) from None

    parse.options = tuple(options)  # type: ignore[attr-defined]
    return parse


flag = choice(
    dict.fromkeys(["1", "true", "yes", "はい", "あり"], True)
    | dict.fromkeys(["0", "false", "no", "いいえ", "なし"], False)
)


def email(cell: str) -> str:
    if _PLAIN_EMAIL.fullmatch(cell):
        return cell
    address = text(254)(fold(cell))
    if _MISPLACED_DOTS.search(address.rpartition("@")[0]):
        raise Problem(
            gettext_noop(
                "“%(cell)s” has two dots in a row, or one at either end of the part before the @,"
                " as some old mobile addresses do. Many mail servers refuse these: use another"
                " address."
            ),
            cell=cell,
        )
    try:
        validate_email(address)
    except ValidationError:
        raise Problem(gettext_noop("“%(cell)s” is not a mail address."), cell=cell) from None
    return address


def telephone(cell: str) -> str:
    plain = fold(cell).replace("ー", "-")
    if not is_telephone(plain):
        raise Problem(gettext_noop("Enter the 10 or 11 digits of a telephone number."))
    return text(20)(plain)


def is_telephone(plain: str) -> bool:
    return bool(_TELEPHONE.fullmatch(without_separators(plain).replace("(", "").replace(")", "")))
