"""COPY's text format, a column at a time: quicker than the driver's row at a time."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from types import NoneType
from typing import Any

from pydantic_core import to_json

_SPECIAL = re.compile(r"[\\\t\n\r\0]")
_NULL = "\\N"


def copy_text(rows: Sequence[Sequence[Any]]) -> str | None:
    """None when any value is of another type or needs escaping, which is the driver's job."""
    columns = []
    for values in zip(*rows, strict=True):
        if (column := _column(values)) is None:
            return None
        columns.append(column)
    return "\n".join(map("\t".join, zip(*columns, strict=True))) + "\n"


def _column(values: Sequence[Any]) -> Iterable[str] | None:
    kinds = set(map(type, values))
    if kinds == {str}:
        return None if _SPECIAL.search("".join(values)) else values
    if kinds == {int}:
        return to_json(values)[1:-1].decode().split(",")
    if kinds - {NoneType} in ({int}, {date}, {bool}, set()):
        words = {value: _NULL if value is None else str(value) for value in set(values)}
        return map(words.__getitem__, values)
    return None
