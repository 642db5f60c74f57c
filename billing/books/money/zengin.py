"""The 全銀 layouts: 預金口座振替 (91) and 総合振込 (21), in records of 120 bytes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import islice
from typing import IO, NamedTuple

from billing.books.money.bank_accounts import BankAccount, named_bank, named_branch
from billing.books.money.kana import cut
from core.problems import Problem, gettext_noop
from core.tables.limits import check_bytes

LENGTH = 120
DEBIT, TRANSFER = "91", "21"
COLLECTED = "0"
MAX_RECORDS = 999_999
# It holds the most records that a file can count.
MAX_BYTES = 128 << 20
_END_OF_FILE = b"\x1a"


class Sender(NamedTuple):
    code: str
    account: BankAccount
    line_ends: bool = True
    end_mark: bool = False
    # Write a ゆうちょ debit's branch as the middle of its 記号, not as for a transfer.
    postal_middle_digits: bool = True


class Line(NamedTuple):
    account: BankAccount
    amount: int
    customer_number: int
    novelty: int = 0


class Result(NamedTuple):
    customer_number: int
    amount: int
    code: str


class Entry(NamedTuple):
    """A line as it is read back from a file."""

    customer_number: int
    amount: int
    bank: str
    number: str
    holder: str


@dataclass
class Group:
    """One header, its results and its trailer."""

    sender_code: str
    month_day: str
    results: list[Result] = field(default_factory=list)
    # Each is a count and an amount.
    asked: tuple[int, int] = 0, 0
    collected: tuple[int, int] = 0, 0
    failed: tuple[int, int] = 0, 0
    bank: str = ""
    # Which record of the file its header is.
    number: int = 1


def _text(value: str, width: int) -> str:
    return cut(value, width).ljust(width)


def _place(bank: str, branch: str, postal: str = "") -> str:
    name = "" if postal else named_branch(bank, branch).kana
    return bank + _text(named_bank(bank).kana, 15) + (postal or branch) + _text(name, 15)


def write(kind: str, sender: Sender, day: date, lines: Sequence[Line]) -> bytes:
    own, place = sender.account, cache(_place)
    records = [
        f"1{kind}0{sender.code}{_text(own.holder, 40)}{day:%m%d}"
        f"{place(own.bank, own.branch)}{own.type}{own.number}"
    ]
    for line in lines:
        to = line.account
        postal = to.symbol[1:4] if kind == DEBIT and sender.postal_middle_digits else ""
        # A debit's last byte is its result, 0 in a request. A transfer's is 7, for テレ振込.
        last = "0" if kind == DEBIT else "7"
        records.append(
            f"2{place(to.bank, to.branch, postal)}    {to.type}{to.number}{_text(to.holder, 30)}"
            f"{line.amount:010}{line.novelty}{line.customer_number:020}{last}"
        )
    totals = f"8{len(lines):06}{sum(line.amount for line in lines):012}"
    records += [totals + "0" * 36 * (kind == DEBIT), "9"]
    if len(lines) > MAX_RECORDS or len(totals) > 19 or any(line.amount >= 10**10 for line in lines):
        raise Problem(
            gettext_noop("The amounts or the number of records do not fit one bank file.")
        )
    ending = "\r\n" if sender.line_ends else ""
    content = "".join(record.ljust(LENGTH) + ending for record in records).encode("cp932")
    return content + _END_OF_FILE * sender.end_mark


def read_whole(file: IO[bytes], most: int = MAX_BYTES) -> bytes:
    content = file.read(most + 1)
    check_bytes(len(content), most)
    return content


def records_in(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Numbered, whatever separates them. They stay bytes, since positions count bytes."""
    flat = content.translate(None, b"\r\n" + _END_OF_FILE)
    if not flat or len(flat) % LENGTH:
        raise Problem(
            gettext_noop(
                "The file is not whole records of 120 bytes. Download it again, unchanged."
            )
        )
    for number, start in enumerate(range(0, len(flat), LENGTH), 1):
        yield number, flat[start : start + LENGTH]


def digits_at(record: bytes, number: int, first: int, last: int) -> str:
    """Positions count from 1 and include both ends, as the layouts do."""
    found = record[first - 1 : last].strip()
    if not found.isdigit():
        raise Problem(
            gettext_noop("Record %(number)s should have digits at bytes %(first)s to %(last)s."),
            number=number,
            first=first,
            last=last,
        )
    return found.decode()


def read_results(content: bytes) -> list[Group]:
    groups: list[Group] = []
    expected = [b"1"]
    for number, record in records_in(content):
        tag = record[:1]
        if tag not in expected or (tag == b"1" and record[1:3] != DEBIT.encode()):
            raise Problem(
                gettext_noop("Record %(number)s does not belong in a direct-debit result."),
                number=number,
            )
        if tag == b"1":
            sender, day = digits_at(record, number, 5, 14), digits_at(record, number, 55, 58)
            groups.append(Group(sender, day, bank=_name(record[58:62]), number=number))
        elif tag == b"2":
            customer, amount = _customer_and_amount(record, number)
            code = record[111:112]
            groups[-1].results.append(
                Result(customer, amount, code.decode() if code.isalnum() else "?")
            )
        elif tag == b"8":
            group = groups[-1]
            group.asked, group.collected, group.failed = (
                (
                    int(digits_at(record, number, at, at + 5)),
                    int(digits_at(record, number, at + 6, at + 17)),
                )
                for at in (2, 20, 38)
            )
        expected = {b"8": [b"1", b"9"], b"9": []}.get(tag, [b"2", b"8"])
    if expected:
        raise Problem(gettext_noop("The file stops before its end record. Download it again."))
    return groups


def debits_in(content: bytes, group: Group) -> list[Entry]:
    """A group's records with their accounts, which only a lost request needs."""
    records = islice(records_in(content), group.number, group.number + len(group.results))
    return [_entry(record, number) for number, record in records]


def transfers_in(content: bytes) -> list[Entry]:
    return [_entry(record, number) for number, record in records_in(content) if record[:1] == b"2"]


def _customer_and_amount(record: bytes, number: int) -> tuple[int, int]:
    return int(digits_at(record, number, 92, 111)), int(digits_at(record, number, 81, 90))


def _entry(record: bytes, number: int) -> Entry:
    customer, amount = _customer_and_amount(record, number)
    if not amount or customer >= 10**18:
        raise Problem(
            gettext_noop("Record %(number)s does not belong in a direct-debit result."),
            number=number,
        )
    return Entry(customer, amount, *map(_name, (record[1:5], record[43:50], record[50:80])))


def _name(field: bytes) -> str:
    return field.replace(b"\0", b" ").decode("cp932", "replace").strip()
