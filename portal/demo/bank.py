"""A stand-in for the bank, to try direct debits and statements without one."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.kana import bank_kana
from billing.books.money.zengin import COLLECTED, records_in


def answer(request: bytes, failures: Mapping[int, str]) -> bytes:
    """The result of a request. `failures` gives the bank's code by customer number."""
    records, collected, failed = [], list[int](), list[int]()
    for _number, record in records_in(request):
        answered = bytearray(record)
        if record.startswith(b"2"):
            code = failures.get(int(record[91:111]), COLLECTED)
            answered[111:112] = code.encode()
            (collected if code == COLLECTED else failed).append(int(record[80:90]))
        elif record.startswith(b"8"):
            totals = (f"{len(amounts):06}{sum(amounts):012}" for amounts in (collected, failed))
            answered[19:55] = "".join(totals).encode()
        records.append(answered + b"\r\n")
    return b"".join(records)


class Movement(NamedTuple):
    reference: int
    day: date
    # Negative for money out.
    amount: int
    payer: str = ""
    memo: str = ""
    # 取引区分: 11 for a transfer, 14 within the bank, 18 for others, 19 for a correction.
    kind: str = "11"


def transfers(own: BankAccount, lines: Sequence[Movement]) -> bytes:
    """A 振込入金通知. A negative amount is a 取消."""
    records = [f"1010{_days(lines)}{own.bank}{'':15}{own.branch}{'':15}{own.type}{own.number}"]
    records += [
        f"2{each.reference:06}{_reiwa(each.day) * 2}{abs(each.amount):010}{'0' * 20}"
        f"{bank_kana(each.payer):78}{'1' if each.amount < 0 else ' '}"
        for each in lines
    ]
    return _file([*records, f"8{_totals(lines, 1, 12)}{_totals(lines, -1, 12)}"])


def movements(own: BankAccount, lines: Sequence[Movement]) -> bytes:
    """An 入出金取引明細."""
    place = f"{own.bank}{'':15}{own.branch}{'':15}"
    records = [f"1030{_days(lines)}{place}000{own.type}{own.number:0>10}"]
    records += [
        f"2{each.reference:08}{_reiwa(each.day) * 2}{1 if each.amount > 0 else 2}{each.kind}"
        f"{abs(each.amount):012}{'0' * 12}{'':23}{'0' * 10}{bank_kana(each.payer):78}"
        f"{bank_kana(each.memo)}"
        for each in lines
    ]
    return _file([*records, f"8{_totals(lines, 1, 13)}{_totals(lines, -1, 13)}"])


def _reiwa(day: date) -> str:
    return f"{day.year - 2018:02}{day:%m%d}"


def _days(lines: Sequence[Movement]) -> str:
    days = sorted(each.day for each in lines)
    return "".join(map(_reiwa, (days[-1], days[0], days[-1])))


def _totals(lines: Sequence[Movement], sign: int, width: int) -> str:
    amounts = [abs(each.amount) for each in lines if each.amount * sign > 0]
    return f"{len(amounts):06}{sum(amounts):0{width}}"


def _file(records: list[str]) -> bytes:
    return b"".join(each.encode("cp932").ljust(200) + b"\r\n" for each in [*records, "9"])
