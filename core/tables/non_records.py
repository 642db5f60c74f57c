"""Rows of a table that are not records to store: its totals, and what it marks as cancelled."""

import re
from collections.abc import Callable

from core.tables.headings import key

_TOTAL = re.compile(
    r"[【<(\[]?(?:[0-9年月日]{1,10}[月日]分?)?"
    r"(?:総?合計(?:金?額)?|[総小日月累]?計|以上|(?:grand|sub)?totals?|sum)[】>)\]:]?"
)
# Too short for a supply point, and with none of a date's separators.
_FIGURE = re.compile(r"[¥\\▲△(]?[0-9,]{0,14}(?:\.[0-9]+)?(?:円|件|m3|rows?)?\)?|#=.*")
_FIGURE_OR_DATE = re.compile(rf"{_FIGURE.pattern}|(?:令和|r)?[0-9]{{1,4}}[/.年][0-9/.月日]{{1,6}}")
_CANCELLED = "取り?消し?|削除|無効|キャンセル|cancel(?:l?ed)?|void(?:ed)?|deleted|reversed|reversal"
_FLAG_HEADING = re.compile(rf"(?:is)?(?:{_CANCELLED})(?:区分|フラグ|有無|日|flag|flg)?(?:\(.*\))?")
_STATE_HEADING = re.compile(r".*(?:区分|種別|状態|ステータス|status|state|type)")
_CANCELLED_STATE = re.compile(rf".{{0,4}}(?:{_CANCELLED})済?み?")
_UNSET = re.compile(r"0*|ー|なし|無し?|いいえ|通常|正常|有効|no?|false|none")


def is_total(cells: list[str]) -> bool:
    """A word for the total, with nothing but figures beside it."""
    return _has_total_among(cells, _FIGURE)


def may_be_total(cells: list[str]) -> bool:
    """A day's total has a date too, and so can pass for a payment that matches nobody."""
    return _has_total_among(cells, _FIGURE_OR_DATE)


def _has_total_among(cells: list[str], others: re.Pattern[str]) -> bool:
    # Most files begin each row with a supply point, which is longer than any figure.
    if cells and len(cells[0]) > 14 and cells[0].isascii() and cells[0].isdigit():
        return False
    has_word = False
    for plain in (key(cell[:100]) for cell in cells if cell):
        if _TOTAL.fullmatch(plain):
            has_word = True
        elif not others.fullmatch(plain):
            return False
    return has_word


def cancellation_test(heading: str) -> Callable[[str], object] | None:
    """For a column that is not read: whether a cell of it takes its row back."""
    if _FLAG_HEADING.fullmatch(key(heading)):
        return lambda cell: not _UNSET.fullmatch(key(cell))
    if _STATE_HEADING.fullmatch(key(heading)):
        return lambda cell: _CANCELLED_STATE.fullmatch(key(cell))
    return None
