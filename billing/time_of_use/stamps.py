"""The hour that a logger's time stamp names."""

import re
from datetime import date
from functools import lru_cache

from core.problems import Problem, gettext_noop
from core.tables import cells
from core.text import fold

_STAMP = re.compile(
    r"(?:(?P<day>.{8,}?)[ T]+)?(?P<hour>[0-9]{1,2})(?:時(?:0?0分)?|:00(?::00(?:\.0+)?)?)?"
    r" ?(?P<zone>Z|\+00:?00|\+09:?00)?"
)
_JAPAN = 9


@lru_cache(maxsize=20_000)
def stamp(cell: str) -> tuple[date | None, int]:
    """Its day, if it has one, and its hour in Japan, which may run past midnight."""
    found = _STAMP.fullmatch(fold(cell))
    if found is None or int(found["hour"]) > 24:
        raise Problem(
            gettext_noop("“%(cell)s” is not a whole hour. Write it like 2026-05-12 07:00."),
            cell=cell,
        )
    in_utc = found["zone"] and "9" not in found["zone"]
    return cells.day(found["day"]) if found["day"] else None, int(found["hour"]) + (
        _JAPAN if in_utc else 0
    )


@lru_cache(maxsize=20_000)
def start_stamp(cell: str) -> tuple[date | None, int]:
    day, hour = stamp(cell)
    if hour == 24 and re.search("(?<![0-9])24(:00|時|$)", fold(cell)):
        raise Problem(
            gettext_noop(
                "24:00 means that these stamps mark the end of each hour. Head the column hour_end."
            )
        )
    return day, hour


@lru_cache(maxsize=20_000)
def end_stamp(cell: str) -> tuple[date | None, int]:
    day, hour = stamp(cell)
    return day, hour - 1
