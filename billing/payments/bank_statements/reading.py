"""Tells which kind of statement a file is, and reads it."""

import io
from typing import IO, NamedTuple

from billing.books.money.zengin import DEBIT, TRANSFER, read_whole
from billing.payments.bank_statements import tables, zengin
from billing.payments.bank_statements.entries import MAX_BYTES, Entry, Movement, check_lines
from core.problems import Problem, gettext_noop
from core.tables.encodings import find_encoding
from core.tables.reader import Row

# Those of a table that says the same, so that bad rows can be mended and sent again.
_HEADINGS = ["勘定日", "照会番号", "入金金額", "出金金額", "取消区分", "振込依頼人名", "摘要"]
_OUR_OWN = tuple(f"1{kind}0".encode() for kind in (DEBIT, TRANSFER))


class Statement(NamedTuple):
    rows: list[Row]
    # By the row's number. A row that cannot be read has none.
    entries: dict[int, Entry]
    format: str
    headings: list[str]
    ignored_headings: list[str]
    notes: list[str]


def read_statement(file: IO[bytes], encoding: str | None = None) -> Statement:
    if file.seekable():
        file.seek(0)
    content = read_whole(file, MAX_BYTES)
    if content.startswith(_OUR_OWN):
        raise Problem(
            gettext_noop(
                "This is a debit or refund file, not a statement."
                " A debit's result has an import of its own."
            )
        )
    copy = io.BytesIO(content)
    if zengin.HEADER.match(content):
        text = content.decode(encoding or _encoding(copy), "replace").removeprefix("\ufeff")
        entries = dict(zengin.read_notice(text))
        rows = [Row(number, _cells(each), {"date": each.date}) for number, each in entries.items()]
        return Statement(rows, entries, "全銀", _HEADINGS, [], [])
    table, rows, entries = tables.find_table(copy, encoding), [], {}
    for row, entry in tables.read_table(table):
        rows.append(row)
        check_lines(len(rows))
        if entry:
            entries[row.number] = entry
    return Statement(
        rows, entries, table.format, table.headings, table.ignored_headings, table.notes()
    )


def _encoding(file: IO[bytes]) -> str:
    """Banks send Shift_JIS, which an editor may since have saved as UTF-8."""
    return "utf-8" if find_encoding(file).startswith("utf-8") else "cp932"


def _cells(entry: Entry) -> list[str]:
    is_out = entry.movement == Movement.OUT
    amounts = ("", str(entry.amount)) if is_out else (str(entry.amount), "")
    cancelled = "1" * (entry.movement == Movement.BACK)
    return [str(entry.date), entry.reference, *amounts, cancelled, entry.payer, entry.memo]
