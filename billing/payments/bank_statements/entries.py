"""One line of a statement, whichever layout it was read from."""

import datetime
from contextlib import suppress
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.utils import timezone

from core.problems import Problem, gettext_noop

MAX_BYTES = 32 << 20
MAX_LINES = 100_000
# Over a long weekend, the payer's day and the bank's are this far apart.
NEAR = datetime.timedelta(days=4)
_REIWA, _CENTURY = 2018, 2000


class Movement(StrEnum):
    IN = "in"
    OUT = "out"
    # 取消 or 訂正: it takes back another line.
    BACK = "back"
    # A 訂正 or 組戻 on the side of money in. At some banks it takes a credit back.
    MENDED = "mend"


CORRECTIONS = Movement.BACK, Movement.MENDED


class Entry(NamedTuple):
    layout: str
    # 勘定日.
    date: date
    movement: Movement
    amount: int
    payer: str = ""
    # The bank's words for it, and what the payer added: a code, or EDI情報.
    memo: str = ""
    message: str = ""
    # False for cash, a cheque, interest, or a movement within the bank.
    is_transfer: bool = True
    # 照会番号, without its leading zeros.
    reference: str = ""
    # 起算日, where it is earlier.
    value_date: datetime.date | None = None
    # Ours, as `account_key` writes it. A CSV does not say.
    account: str = ""


def account_key(bank: str, branch: str, number: str) -> str:
    return f"{bank.zfill(4)}-{branch.zfill(3)}-{number.lstrip('0').zfill(7)}"


def short_day(text: str) -> date:
    """YYMMDD. The standard counts years from 令和, and some banks from 2000."""
    days, digits = [], text.zfill(6)
    for base in (_REIWA, _CENTURY) if len(digits) == 6 else ():
        with suppress(ValueError):
            days.append(date(base + int(digits[:2]), int(digits[2:4]), int(digits[4:])))
    if not days:
        raise Problem(gettext_noop("“%(cell)s” is not a date of six digits, YYMMDD."), cell=text)
    today = timezone.localdate()
    return min(days, key=lambda day: abs(day - today))


def days_near(days: set[date], after: datetime.timedelta = NEAR) -> set[date]:
    steps = range(-NEAR.days, after.days + 1)
    return {day + datetime.timedelta(step) for day in days for step in steps}


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise Problem(
            gettext_noop("The file is over the limit of %(most)s rows. Split it."),
            most=f"{MAX_LINES:,}",
        )
