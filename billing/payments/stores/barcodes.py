"""The 44-digit GS1-128 barcode of コンビニ収納."""

import re
from datetime import date
from typing import NamedTuple

from barcode.charsets import code128

from core.problems import Problem, gettext_noop
from core.text import without_separators

MAX_YEN = 300_000
MAX_REISSUES = 9
STAMP_FROM_YEN = 50_000
# Code 128. In set C, a symbol is two digits.
_START_C, _FNC1, _STOP = 105, 102, f"{code128.STOP}11"


class Barcode(NamedTuple):
    issuer: str
    # The 21 digits that are the issuer's own.
    free: str
    reissue: int
    last_date: date
    stamp: bool
    amount: int

    @property
    def digits(self) -> str:
        body = f"91{self.issuer}{self.free}{self.reissue}"
        body += f"{self.last_date:%y%m%d}{self.stamp:d}{self.amount:06}"
        return body + check_digit(body)

    @property
    def caption(self) -> tuple[str, str]:
        d = self.digits
        return f"({d[:2]}){d[2:8]}-{d[8:30]}", f"{d[30:36]}-{d[36]}-{d[37:43]}-{d[43]}"

    @property
    def bars(self) -> list[tuple[int, int]]:
        """Where each bar starts and how wide it is, in modules."""
        digits = self.digits
        symbols = [_FNC1, *(int(digits[n : n + 2]) for n in range(0, len(digits), 2))]
        check = (_START_C + sum(n * each for n, each in enumerate(symbols, 1))) % 103
        pattern = "".join(code128.CODES[each] for each in (_START_C, *symbols, check)) + _STOP
        return [(bar.start(), len(bar[0])) for bar in re.finditer("1+", pattern)]


def check_digit(body: str) -> str:
    return str(-(3 * sum(map(int, body[::2])) + sum(map(int, body[1::2]))) % 10)


def scanned(cell: str) -> str:
    digits = without_separators(cell).removeprefix("EAN")
    if (
        not re.fullmatch(r"91[0-9]{35}(?!0{6})[0-9]{7}", digits)
        or check_digit(digits[:-1]) != digits[-1]
    ):
        raise Problem(
            gettext_noop(
                "“%(cell)s” is not a whole payment barcode. Import the file as the agent sent it."
            ),
            cell=cell,
        )
    return digits
