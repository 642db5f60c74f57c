"""Our own parsers, on good input that has been damaged: a result, or an error in words."""

import io
import os
import re
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from billing.books.money import zengin
from billing.books.money.bank_accounts import BankAccount
from billing.metering.columns import READING_COLUMNS
from billing.payments.stores.importing import StoreImporter
from billing.time_of_use import stamps
from contracts.terms.files import SHIPPED, decode, parse_edition, read_folder
from core.problems import Problem
from core.tables import cells
from core.tables.reader import Table
from portal.demo.bank import answer
from tests.core.test_tables import JAPANESE, workbook

many = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)))

ODD = (
    "",
    "0",
    "-1",
    "1e9",
    "9" * 40,
    "NaN",
    "inf",
    "１",
    "²",
    "٣",
    "\0",
    '"',
    "\r",
    "\n",
    ",",
    "[]",
    "{}",
    "true",
    "0.0001",
    "9999-12-31",
    "0001-01-01",
    '""',
)
SPLICES = st.sampled_from([each.encode() for each in ODD]) | st.binary(max_size=4)


@st.composite
def damaged(draw, good):
    content = bytearray(good)
    for _damage in range(draw(st.integers(1, 3))):
        place, splice = draw(st.integers(0, len(content))), draw(SPLICES)
        content[place : place + draw(st.sampled_from([0, 1, len(splice), 120]))] = splice
    return bytes(content)


def read_or_refused(parse, content):
    try:
        parse(content)
    except Problem as problem:
        assert str(problem).strip()  # noqa: PT017


STORE = f"種別,収納日,収納時刻,バーコード情報,金額\n01,20260520,1230,{'91' + '0' * 42},7639\n"
TABLES = {
    "utf-8": (JAPANESE.encode(), READING_COLUMNS),
    "cp932": (JAPANESE.encode("cp932"), READING_COLUMNS),
    "utf-16": (JAPANESE.encode("utf-16"), READING_COLUMNS),
    "xlsx": (
        workbook(["supply_point", "date", "value"], ["00100000000000001", date(2026, 5, 12), 1]),
        READING_COLUMNS,
    ),
    "store": (STORE.encode("cp932"), StoreImporter.columns),
}


@pytest.mark.parametrize("name", TABLES)
@many
@given(st.data())
def test_tables(name, data):
    good, columns = TABLES[name]
    read_or_refused(
        lambda content: list(Table(io.BytesIO(content), columns)), data.draw(damaged(good))
    )


@pytest.mark.parametrize(
    "good",
    [
        "2026-05-12 24:00",
        "令和8年5月12日",
        "R8.5.12",
        "46154.5",
        "¥1,234",
        "2026-05-12T01:00+09:00",
    ],
)
@many
@given(st.data())
def test_dates_hours_and_amounts(good, data):
    cell = data.draw(damaged(good.encode())).decode(errors="ignore")
    for parse in (
        cells.day,
        cells.month,
        cells.yen,
        cells.decimal(0, 999),
        stamps.start_stamp,
        stamps.end_stamp,
    ):
        read_or_refused(parse, cell)


def bank_result():
    account = BankAccount.of("0001", "001", "1", "1234567", "ミホン")
    sender = zengin.Sender("1234567890", account)
    return answer(
        zengin.write("91", sender, date(2026, 5, 27), [zengin.Line(account, 7639, 1)]), {}
    )


@many
@given(st.data())
def test_bank_results(data):
    assert zengin.read_results(bank_result())
    read_or_refused(zengin.read_results, data.draw(damaged(bank_result())))


@many
@given(st.sampled_from(sorted(read_folder(SHIPPED).values())), st.data())
def test_terms_with_one_value_changed_or_damaged(source, data):
    values = list(re.finditer(r"(?<== )(\"[^\"]*\"|[^\s,\[{]+)", source))
    value = values[data.draw(st.integers(0, len(values) - 1))]
    changed = source[: value.start()] + data.draw(st.sampled_from(ODD)) + source[value.end() :]
    read_or_refused(parse_edition, changed)
    read_or_refused(
        lambda content: parse_edition(decode(content, "x")), data.draw(damaged(source.encode()))
    )
