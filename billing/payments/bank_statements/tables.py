"""A bank's own CSV or workbook. No two are alike, so each is read by its headings."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import product
from typing import IO

from billing.payments.bank_statements.entries import Entry, Movement, short_day
from billing.payments.bank_statements.names import plain
from billing.payments.bank_statements.words import (
    as_its_words_say,
    says_no_transfer,
    without_correction,
)
from contracts.columns import YEN
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.reader import BadCell, Row, Table
from core.text import fold

LAYOUT = "csv"

_MINUS = re.compile(r"^[-▲△]\s*|(?<=^[¥\\])-|^\((?=.*\)$)|(?<=[0-9])[-)]$")
_ZERO = re.compile(r"[¥\\]?(?:0+(?:\.0+)?|-|\*+)円?")
# How a line's words begin when the payer's name follows.
_TRANSFER = re.compile(
    r"(?:(?:他行|ネット|ATM|IB|FB|テレ|電信)\s?)?(?:振込入金|振込み?|振り込み|送金|フリコミ(?=\W|$))"
    r"(?:[0-9](?=\s|$))?[\s*:]*"
)
_OTHER_KINDS = "10", "12", "13", "14", "15", "18", "振替", "振替入金", "その他"
_OUT = {"出", "出金", "支払", "支払い", "振替支払", "振替支払い", "振替出金", "払出", "引出"}
_KIND_OUT = re.compile("出金|支払|払出|払戻|引出|引落")
_CANCELLED = {"取消", "取消済", "取り消し"}
_MENDED = {"訂正", "組戻", "組戻し"}
_NO_MOVEMENT = re.compile(r"繰越|残高|欠番|クリコシ")
_TOTAL = re.compile(r"(?:総?合計|小計|計|(?:前[日月])?繰越|total)\b", re.IGNORECASE)


def _day(cell: str) -> date:
    # A spreadsheet drops the zero of 080520.
    is_short = re.fullmatch(r"[0-9]{6}|[7-9][0-9]{4}", fold(cell))
    return short_day(fold(cell)) if is_short else cells.day(cell)


def _signed(cell: str) -> int:
    if _ZERO.fullmatch(text := fold(cell)):
        return 0
    unsigned = _MINUS.sub("", text)
    return cells.yen(unsigned) * (1 if unsigned == text else -1)


def _direction(cell: str) -> Movement:
    text = fold(cell).lower()
    if text in ("2", "out") or re.search("出|払", text):
        return Movement.OUT
    if text in ("1", "in") or re.search("入|預", text):
        return Movement.IN
    raise Problem(gettext_noop("“%(cell)s” says neither money in nor money out."), cell=cell)


def _is_marked(cell: str) -> bool:
    return fold(cell).lower() not in ("0", "0.0", "-", "なし", "無", "通常", "正常", "false", "no")


def _words(name: str, headings: str) -> Column:
    return Column(name, cells.text(200), tuple(headings.split()), default="")


def _yen(name: str, headings: str) -> Column:
    return Column(name, _signed, tuple(headings.split()), unit=YEN)


_BOOKED = Column("date", _day, ("勘定日",), required=True)
_DATED = replace(
    _BOOKED,
    headings=tuple(
        "取引日 勘定日 日付 年月日 お取引日 お取り引き日 取引日付 取引年月日 入金日 入出金日"
        " 振込日 取扱日".split()
    ),
)
_IN_PARTS = tuple(
    Column(name, cells.whole(least, most), (f"操作日({unit})", unit), required=True)
    for name, unit, least, most in (
        ("year", "年", 2000, 2098),
        ("month", "月", 1, 12),
        ("day", "日", 1, 31),
    )
)
_DEPOSIT = _yen(
    "deposit",
    "入金金額 入金額 入金 ご入金額 お預入れ お預入金額 お預入額 お預り金額 お預かり金額 預入金額"
    " 預入額 預り金額 預かり金額 お預り お預け入れ額 受入金額 振込入金額",
)
_AMOUNT = _yen("amount", "金額 取引金額 お取引金額 入出金 入出金額 入出金金額 振込金額")
_OTHERS = (
    _yen(
        "withdrawal",
        "出金金額 出金額 出金 ご出金額 お引出し お引出金額 お引出額 お支払金額 お支払い金額"
        " 支払金額 支払い金額 支払額 引出額 お支払 お引き出し額 払出金額",
    ),
    Column("direction", _direction, ("入払区分", "入出金区分", "受払区分", "入出区分", "入払")),
    Column("value_date", _day, ("起算日", "(起算日)")),
    Column("reference", cells.code(40), ("照会番号", "取引番号", "入出金明細ID"), default=""),
    Column("cancelled", _is_marked, ("取消区分", "取消", "取消フラグ"), default=False),
    _words(
        "payer", "振込依頼人名 依頼人名 振込依頼人 振込人名 振込人 振込名義 送金人名等 取引先名"
    ),
    _words("kind", "取引区分 お取引区分 取引名 取引種別 区分"),
    _words("note", "明細区分"),
    _words("memo", "摘要 詳細1"),
    _words("description", "内容 取引内容 お取引内容 お取り扱い内容 入出金内容 入出金先内容"),
    _words("detail", "摘要内容 詳細2"),
    _words("code", "振込依頼人コード 依頼人コード"),
    _words("message", "EDI情報 EDI情報等"),
)


def find_table(file: IO[bytes], encoding: str | None) -> Table:
    """勘定日 is taken before another date, and a column of deposits before one of amounts."""
    problems = []
    for money, day in product((_DEPOSIT, _AMOUNT), ((_BOOKED,), (_DATED,), _IN_PARTS)):
        try:
            return Table(file, (*day, replace(money, expected=True), *_OTHERS), encoding)
        except Problem as problem:
            problems.append(problem)
    # A heading that is merely missing from one of these tries is not the cause.
    raise next((each for each in problems if "columns" not in each.values), problems[1])


def read_table(table: Table) -> Iterator[tuple[Row, Entry | None]]:
    """A bad row has no entry. Totals and balances brought forward are left out."""
    for row in table:
        if row.problems and _TOTAL.match(next(filter(None, row.cells), "")):
            continue
        entry = None
        if not row.problems:
            with row.checked():
                entry = _entry(row)
        if row.problems or (entry and entry.amount):
            yield row, entry


def _entry(row: Row) -> Entry:
    if "year" in row.values:
        row.values["date"] = _from_parts(row)
    words = [row[name] for name in ("kind", "note", "memo", "description", "detail") if row[name]]
    movement, amount = _movement(row, " ".join(words))
    texts = [" ".join(fold(each).split()) for each in words]
    says_transfer = row["kind"] == "11" or any(map(_TRANSFER.match, texts))
    says_other = fold(row["kind"]) in _OTHER_KINDS or any(map(says_no_transfer, texts))
    payer = row["payer"] or without_correction(_named(row))
    if row["cancelled"] or _says(row, _CANCELLED):
        movement = Movement.BACK
    elif _says(row, _MENDED) or row["kind"] == "19":
        movement = Movement.MENDED if movement == Movement.IN else Movement.BACK
    entry = Entry(
        LAYOUT,
        row["date"],
        movement,
        amount,
        payer=" ".join(payer.split()),
        memo=" ".join(words),
        message=f"{row['code'].lstrip('0')} {row['message']}".strip(),
        is_transfer=says_transfer or not says_other,
        reference=row["reference"].lstrip("0"),
        value_date=min(row["value_date"] or date.max, row["date"]),
    )
    return as_its_words_say(entry)


def _from_parts(row: Row) -> date:
    try:
        return cells.day(f"{row['year']}-{row['month']}-{row['day']}")
    except Problem as problem:
        raise BadCell("day", problem.template, **problem.values) from None


def _says(row: Row, words: set[str]) -> bool:
    """In any column, since its heading may be one that is not known."""
    return not words.isdisjoint(row.cells)


def _named(row: Row) -> str:
    """With no column of names, the name is the last of the line's words, after any 振込."""
    text = fold(row["detail"] or row["description"] or row["memo"])
    start = _TRANSFER.match(text)
    return text[start.end() :] if start else text


def _movement(row: Row, words: str) -> tuple[Movement, int]:
    deposit, withdrawal, amount = map(row.values.get, ("deposit", "withdrawal", "amount"))
    if deposit and withdrawal:
        raise BadCell("withdrawal", gettext_noop("The row has money both in and out."))
    if deposit:
        return Movement.IN if deposit > 0 else Movement.BACK, abs(deposit)
    if withdrawal:
        return Movement.OUT, abs(withdrawal)
    if amount and amount < 0:
        return Movement.BACK if row["direction"] == Movement.IN else Movement.OUT, -amount
    if amount:
        is_out = _says(row, _OUT) or _KIND_OUT.search(row["kind"])
        return row["direction"] or (Movement.OUT if is_out else Movement.IN), amount
    if 0 in (deposit, withdrawal, amount) or _NO_MOVEMENT.search(plain(words)):
        return Movement.IN, 0
    raise BadCell(
        "amount",
        gettext_noop(
            "The row has no amount. If it is in a column that is not used,"
            " head that 入金金額 or 出金金額."
        ),
    )
