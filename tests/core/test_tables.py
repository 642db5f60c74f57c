import io
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from billing.metering.columns import READING_COLUMNS
from core.problems import Problem
from core.tables import cells, limits
from core.tables.reader import Column, Table
from core.tables.writer import csv_lines, excel_lines

POINT = "00100000000000001"
CLEAN = [(POINT, date(2026, 5, 12), 1030)]
JAPANESE = f"供給地点特定番号,検針日,指示数\r\n{POINT},2026-05-12,1030\r\n"
NAMES = [Column("name", cells.text(100), required=True)]


def read(content, columns=READING_COLUMNS[:3], encoding=None):
    content = content.encode() if isinstance(content, str) else content
    rows = list(Table(io.BytesIO(content), columns, encoding))
    if problems := [problem for row in rows for _, problem in row.problems]:
        raise problems[0]
    return [tuple(row.values.values()) for row in rows]


def workbook(*rows, far_cell=None):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if far_cell:
        book.active[far_cell] = "x"
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", "utf-8 utf-8-sig cp932 euc-jp utf-16 utf-16-le utf-16-be".split()
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_every_encoding_and_delimiter_gives_the_clean_result(encoding, delimiter):
    assert read(JAPANESE.replace(",", delimiter).encode(encoding)) == CLEAN


@pytest.mark.parametrize(
    "content",
    [
        f"Value,DATE,Supply Point\n1030,2026-05-12,{POINT}",
        f"5月の検針結果\n\n検針日,指示数（m³）,供給地点特定番号,備考\n\nR8.5.12,1030,{POINT},犬\n,,,\n",
        'supply_point,date,value\n001-0000-0000-000001,20260512,"1,030"',
        f'supply_point,date,value\n="{POINT}",令和8年5月12日,１０３０',
        f'supply_point,date,value\r"=""{POINT}""", 2026/5/12 ,1030.7\r',
        JAPANESE + JAPANESE.splitlines()[0],
    ],
)
def test_a_file_as_an_office_saves_it_gives_the_clean_result(content):
    assert read(content) == CLEAN


def test_a_workbook_gives_the_clean_result():
    content = workbook(
        [], ["5月"], ["供給地点特定番号", "検針日", "指示数"], [POINT, date(2026, 5, 12), 1030]
    )
    assert read(content) == CLEAN


def test_a_workbook_row_keeps_the_number_that_excel_shows():
    content = workbook([], [], ["supply_point", "date", "value"], [POINT, "2026-05-12", 1])
    assert [row.number for row in Table(io.BytesIO(content), READING_COLUMNS)] == [4]


@pytest.mark.parametrize("number", [12345678901234567, 100000000000001])
def test_a_supply_point_stored_as_a_number_is_refused_and_excel_is_named(number):
    with pytest.raises(Problem, match="Excel"):
        read(workbook(["supply_point", "date", "value"], [number, "2026-05-12", 1]))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("髙橋 山﨑 𠮷田", "utf-8"),
        ("髙橋 山﨑", "cp932"),
        ("ﾐﾎﾝｲﾁ", "cp932"),
        ("ﾐﾎﾝﾀﾛｳ", "cp932"),
        ("見本はなこ", "euc-jp"),
    ],
)
def test_names_survive_their_encoding(name, encoding):
    assert read(f"name\n{name}\n".encode(encoding), NAMES) == [(name,)]


def test_the_encoding_can_be_overridden():
    assert read("name\n見本\n".encode("euc-jp"), NAMES, "euc-jp") == [("見本",)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "lacks these columns: supply_point"),
        ("supply_point,value\n", "lacks these columns: date / 検針日."),
        ("supply_point,date,value,指示数\n", "Two headings"),
        (f"supply_point,date,value\n{POINT},2026-05-12,1,030\n", "more cells"),
        (b"supply_point,date,value\n\x81\x00\xff\xfd", "not text"),
        (b"\xd0\xcf\x11\xe0 old", "xls"),
        (b"PK\x03\x04 torn", "cannot be opened"),
        ("supply_point,date,value\n" + "9" * 200_000, "Line 2"),
    ],
    ids=range(8),
)
def test_an_unreadable_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(Problem, match=cause):
        read(content)


def test_too_many_rows_are_refused_before_any_is_read():
    with pytest.raises(Problem, match="2,000,000 rows"):
        Table(io.BytesIO(b"name\n" + b"x\n" * 2_000_001), NAMES)


def test_a_small_workbook_that_unpacks_hugely_is_refused():
    file = io.BytesIO()
    with (
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("s.xml", "w") as part,
    ):
        for _ in range((limits.MAX_UNPACKED_BYTES >> 20) + 1):
            part.write(bytes(1 << 20))
    with pytest.raises(Problem, match="too large"):
        read(file.getvalue())


def test_a_workbook_with_one_far_off_cell_is_refused():
    with pytest.raises(Problem, match="too large"):
        read(workbook(["name"], far_cell="XFD1048576"))


@given(st.binary(max_size=60))
def test_any_bytes_after_a_heading_give_rows_or_a_problem(junk):
    with suppress(Problem):
        assert all(len(row) == 3 for row in read(b"supply_point,date,value\n" + junk))


def test_no_written_cell_runs_as_a_formula_and_numbers_stay_numbers():
    text = "".join(csv_lines(["a"], [["=1+1"], ["@x"], ["+81"], [-5], ["-5"]]))
    assert text.split() == ["a", "'=1+1", "'@x", "'+81", "-5", "-5"]


def test_a_download_keeps_every_digit_for_excel_and_reads_back_the_same():
    names = [POINT, "=SUM(A1)", '𠮷田, "見本"']
    text = "".join(excel_lines(["name"], [[name] for name in names]))
    assert text.startswith(f'\ufeffname\r\n"=""{POINT}"""\r\n')
    assert read(text, NAMES) == [(name,) for name in names]


def test_an_unclosed_quote_cannot_swallow_the_rest_of_the_file():
    with pytest.raises(Problem, match="line 2"):
        read(f'supply_point,date,value,備考\n{POINT},2026-05-12,1030,"犬\n{POINT},2026-06-10,1050,')


def test_rows_on_a_second_sheet_are_not_passed_over():
    book, file = Workbook(), io.BytesIO()
    for sheet in book.active, book.create_sheet():
        sheet.append(["name"])
        sheet.append(["見本"])
    book.save(file)
    with pytest.raises(Problem, match="More than one sheet"):
        read(file.getvalue(), NAMES)
