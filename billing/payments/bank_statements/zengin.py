"""全銀 振込入金通知 (01) and 入出金取引明細 (03), in records of 200 bytes or cut by commas."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from billing.payments.bank_statements.entries import (
    CORRECTIONS,
    Entry,
    Movement,
    account_key,
    check_lines,
    short_day,
)
from billing.payments.bank_statements.words import as_its_words_say
from core.problems import Problem, gettext_noop

LENGTH = 200
TRANSFERS, MOVEMENTS = "01", "03"
HEADER = re.compile(rb'(?:\xef\xbb\xbf)?(?:10[13][01 ][0-9]{6}|"?1"?,"?0?[13]"?,"?[01]"?,)')

_TRANSFER, _CORRECTION = "11", "19"
# Each field's name and width, by layout and kind of record. Those that are not read have no name.
_FIELDS = {
    (TRANSFERS, "1"): "1 2 1 6 6 6 bank:4 15 branch:3 15 1 number:7",
    (TRANSFERS, "2"): (
        "1 reference:6 date:6 value_date:6 amount:10 10 code:10 payer:48 15 15 cancelled:1 edi:20"
    ),
    (TRANSFERS, "8"): "1 count:6 total:12",
    (MOVEMENTS, "1"): "1 2 1 6 6 6 bank:4 15 branch:3 15 3 1 number:10",
    (MOVEMENTS, "2"): (
        "1 reference:8 date:6 value_date:6 direction:1 kind:2 amount:12 12 6 6 1 7 3 code:10"
        " payer:48 15 15 memo:20 edi:20"
    ),
    (MOVEMENTS, "8"): "1 count:6 total:13 out_count:6 out_total:13",
}
_LAYOUTS = {
    key: [(name, int(width)) for name, _, width in (each.rpartition(":") for each in text.split())]
    for key, text in _FIELDS.items()
}
# By 入払区分, and whether it is a 訂正.
_MOVEMENTS = {
    ("1", False): Movement.IN,
    ("2", False): Movement.OUT,
    ("1", True): Movement.MENDED,
    ("2", True): Movement.BACK,
}
_MAY_FOLLOW = {"1": "28", "2": "28", "8": "19", "9": "1"}
_CONTROL = re.compile(r"[\x00-\x1f\x7f\ufffd]")


class _Record(NamedTuple):
    number: int
    # Its bytes, or its cells.
    parts: bytes | list[str]

    @property
    def tag(self) -> str:
        return self.parts[0] if isinstance(self.parts, list) else chr(self.parts[0])

    @property
    def layout(self) -> str:
        if isinstance(self.parts, list):
            return "".join(self.parts[1:2]).zfill(2)
        return self.parts[1:3].decode("latin-1")

    def fields(self, layout: str) -> dict[str, str]:
        found, start = {}, 0
        for place, (name, width) in enumerate(_LAYOUTS[layout, self.tag]):
            if isinstance(self.parts, list):
                text = "".join(self.parts[place : place + 1])
            else:
                text = self.parts[start : start + width].decode("cp932", "replace")
            found[name], start = _CONTROL.sub(" ", text).strip()[:width], start + width
            if text.strip()[width:].isdecimal():
                raise self.problem(text)
        return found

    def whole(self, text: str) -> int:
        if not (text.isascii() and text.isdigit()):
            raise self.problem(text)
        return int(text)

    def problem(self, text: str) -> Problem:
        return Problem(
            gettext_noop("Record %(number)s cannot be read at “%(cell)s”. Download it again."),
            number=self.number,
            cell=text[:30],
        )


@dataclass
class _Account:
    layout: str
    key: str
    entries: list[Entry] = field(default_factory=list)


def read_notice(text: str) -> Iterator[tuple[int, Entry]]:
    """Each line with its record's number. A file that is cut short or altered is refused."""
    last, account = "9", _Account("", "")
    for record in _records(text):
        check_lines(record.number)
        tag = record.tag
        is_known = tag != "1" or record.layout in (TRANSFERS, MOVEMENTS)
        if len(tag) != 1 or tag not in _MAY_FOLLOW[last] or not is_known:
            raise Problem(
                gettext_noop("Record %(number)s does not belong in a bank statement."),
                number=record.number,
            )
        if tag == "1":
            own = record.fields(record.layout)
            account = _Account(
                record.layout, account_key(own["bank"], own["branch"], own["number"])
            )
        elif tag == "2":
            account.entries.append(_entry(record, account))
            if account.entries[-1].amount:
                yield record.number, as_its_words_say(account.entries[-1])
        elif tag == "8":
            _check_totals(record, account)
        last = tag
    if last != "9":
        raise Problem(gettext_noop("The file stops before its end record. Download it again."))


def _records(text: str) -> Iterator[_Record]:
    lines = (found[0] for found in re.finditer(r"[^\r\n]+", text.replace("\x1a", "")))
    filled = (line for line in lines if line.strip(" ,"))
    is_cut = "," in text[:4]
    records: Iterator[bytes | list[str]] = _cells(filled) if is_cut else _slices(filled)
    for number, parts in enumerate(records, 1):
        yield _Record(number, parts)


def _cells(lines: Iterator[str]) -> Iterator[list[str]]:
    try:
        yield from (next(csv.reader([line])) for line in lines)
    except csv.Error:
        raise _not_whole() from None


def _slices(lines: Iterator[str]) -> Iterator[bytes]:
    for line in lines:
        flat = line.encode("cp932", "replace")
        # An editor may have trimmed the spaces that end a record.
        if len(flat) < LENGTH and not flat.endswith(b" "):
            flat = flat.ljust(LENGTH)
        if len(flat) % LENGTH:
            raise _not_whole()
        yield from (flat[start : start + LENGTH] for start in range(0, len(flat), LENGTH))


def _not_whole() -> Problem:
    return Problem(
        gettext_noop("The file is not whole records of 200 bytes. Download it again, unchanged.")
    )


def _entry(record: _Record, account: _Account) -> Entry:
    found = record.fields(account.layout)
    amount, edi, kind = record.whole(found["amount"]), found["edi"], found.get("kind", "")
    rest = record.parts[128:172] if isinstance(record.parts, bytes) else b""
    if account.layout == TRANSFERS and rest[:24].isdigit():
        # Format B has two amounts of twelve digits before its EDI情報.
        amount, edi = amount or int(rest[:12]), rest[24:].decode("cp932", "ignore")
    if (direction := found.get("direction", "1")) not in ("1", "2"):
        raise record.problem(direction)
    movement = _MOVEMENTS[direction, kind == _CORRECTION]
    if found.get("cancelled", "").strip("0"):
        movement = Movement.BACK
    try:
        day = short_day(found["date"])
        value_date = short_day(found["value_date"]) if found["value_date"].strip("0") else day
    except Problem as problem:
        raise record.problem(problem.values["cell"]) from None
    return Entry(
        account.layout,
        day,
        movement,
        amount,
        payer=" ".join(found["payer"].split()),
        memo=found.get("memo", ""),
        message=" ".join(_CONTROL.sub(" ", f"{found['code'].lstrip('0')} {edi}").split()),
        is_transfer=kind in ("", "00", _TRANSFER),
        reference=found["reference"].lstrip("0"),
        value_date=min(value_date, day),
        account=account.key,
    )


def _check_totals(record: _Record, account: _Account) -> None:
    """Banks differ on whether, and on which side, a cancelled line is counted."""
    found = record.fields(account.layout)
    count, total = (
        sum(record.whole(found.get(side + name) or "0") for side in ("", "out_"))
        for name in ("count", "total")
    )
    kept = [each.amount for each in account.entries if each.movement not in CORRECTIONS]
    back = [each.amount for each in account.entries if each.movement in CORRECTIONS]
    if not any(
        (count, total) == (len(kept) + sign * len(back), sum(kept) + sign * sum(back))
        for sign in (1, 0, -1)
    ):
        raise Problem(
            gettext_noop(
                "The totals in record %(number)s do not match the lines before it."
                " Download the file again."
            ),
            number=record.number,
        )
