import io
from datetime import date
from pathlib import Path

import pytest

from billing.metering.columns import READING_COLUMNS
from core.problems import Problem
from core.tables import cells, limits
from core.tables.columns import Column
from core.tables.reader import Table
from tests.core.test_tables import CLEAN, NAMES, POINT, read
from tests.workbooks import ods, parts_of, xls, xlsx, xlsx_of, xml_row, zipped

HEADINGS = ["供給地点特定番号", "検針日", "指示数"]
DAY = date(2026, 5, 12)
either = pytest.mark.parametrize("book", [xlsx, xls])


@either
def test_either_kind_of_workbook_gives_the_clean_result(book):
    assert read(book([], ["5月"], HEADINGS, [POINT, DAY, (1030, "#,##0")])) == CLEAN


@either
def test_a_number_keeps_what_its_format_adds_and_is_never_rounded(book):
    shown = {
        (123, "00000000"): "00000123",
        (100000000000001, "0" * 17): POINT,
        (600001, r"000\-0000"): "060-0001",
        (600001, r"[<=999]000;[<=9999]000\-00;000\-0000"): "060-0001",
        (12, '"M"0000'): "M0012",
        (123456, "0000"): "123456",
        (2030.1, "0.00"): "2030.10",
        (1030.7, "0000"): "1030.7",
        (1.2345, "0.00"): "1.2345",
        (7639, '"¥"#,##0;[Red]"¥"\\-#,##0'): "7639",
        (7639, '#,##0" m3"'): "7639",
        (7639, '#,##0,"千円"'): "7639",
        (7, '#,##0"千円"'): "7千円",
        (12345, '[>=10000]0"万"#000"円";0"円"'): "12345",
        (12345, '0"."0000"万円"'): "1.2345万円",
        (12, '"千葉"0000'): "千葉0012",
        (46154, '[$-411]ggge"年"m"月"d"日"'): "2026-05-12",
        (46154 + 7 / 24, "yyyy/m/d h:mm"): "2026-05-12T07:00:00",
        (7 / 24, "h:mm"): "07:00",
        (1, "[h]:mm"): "24:00",
    }
    assert read(book(["name"], *([cell] for cell in shown)), NAMES) == [
        (each,) for each in shown.values()
    ]


@either
def test_a_month_that_has_become_a_decimal_is_not_taken_for_january(book):
    with pytest.raises(Problem, match="October"):
        read(book(["month"], [2030.10]), [Column("month", cells.month, required=True)])


@either
def test_a_merged_heading_over_last_time_and_this_time_gives_this_time(book):
    rows = HEADINGS, [None, None, "前回", "今回"], [POINT, DAY, 1000, 1030]
    assert read(book(*rows, merge=(0, 0, 2, 3))) == CLEAN


@either
def test_a_value_merged_down_the_rows_is_not_taken_for_an_empty_cell(book):
    rows = [*HEADINGS, "検針区分"], [POINT, DAY, 1, "閉栓"], [POINT, DAY, 2], [POINT, DAY, 3]
    table = Table(io.BytesIO(book(*rows, merge=(1, 2, 3, 3))), READING_COLUMNS)
    assert [["merged" in str(p) for _, p in row.problems] for row in table] == [[], [True], []]


@either
def test_a_remark_beside_the_table_is_passed_over(book):
    assert read(book(HEADINGS, [POINT, DAY, 1030, None, "犬に注意"])) == CLEAN


@pytest.mark.parametrize("cell", ["#N/A", "=VLOOKUP(A1,B:C,2)"])
def test_a_formula_with_no_result_is_not_stored_as_a_name(cell):
    with pytest.raises(Problem, match="formula"):
        read(xlsx(["name"], [cell]), NAMES)


def test_the_reading_that_excel_keeps_beside_a_name_is_not_part_of_it():
    reading = '<rPh sb="0" eb="2"><t>ミホン</t></rPh><phoneticPr fontId="1"/>'
    strings = (
        f"<si><t>見本</t>{reading}</si><si><r><t>見</t></r><r><t>本_x000D_</t></r>{reading}</si>"
    )
    assert (
        read(xlsx_of(xml_row("name") + xml_row(0) + xml_row(1), strings), NAMES) == [("見本",)] * 2
    )


@pytest.mark.parametrize(("serial", "in_1904"), [(46154, 0), (44692, 1)])
def test_a_date_counts_from_its_workbooks_own_first_day(serial, in_1904):
    rows = xml_row("name") + f'<row><c s="1"><v>{serial}</v></c></row>'
    content = xlsx_of(rows, settings=f'<workbookPr date1904="{in_1904}"/>')
    assert read(content, NAMES) == [("2026-05-12",)]


def test_a_formatted_empty_cell_in_the_last_row_changes_nothing():
    rows = xml_row(*HEADINGS) + xml_row(POINT, "2026-05-12", "1030")
    assert read(xlsx_of(rows + '<row r="1048576"><c r="J1048576" s="1"/></row>')) == CLEAN


def test_no_row_is_lost_where_one_block_of_a_sheet_meets_the_next():
    names = [f"見本{n}" for n in range(5000)]
    rows = xml_row("name") + "".join(map(xml_row, range(5000)))
    content = xlsx_of(rows, "".join(f"<si><t>{name}</t></si>" for name in names))
    assert read(content, NAMES) == [(name,) for name in names]


def test_a_sheet_that_is_cut_short_is_refused():
    with pytest.raises(Problem, match="cannot be opened"):
        read(xlsx_of(xml_row("name") + xml_row("見本") + "<row><c>"), NAMES)


def test_an_xls_file_has_a_limit_of_its_own(monkeypatch):
    monkeypatch.setattr(limits, "MAX_XLS_BYTES", 1 << 20)
    with pytest.raises(Problem, match="limit of 1 MB"):
        read(xls(HEADINGS) + bytes(1 << 20))


def test_an_xlsx_from_a_careless_program_is_read():
    cells = '<c r="C2"><v>1030</v></c><c r="A2" t="s"><v>0</v></c><c r="B2"><v>2026/5/12</v></c>'
    parts = parts_of(
        xlsx_of(xml_row(*HEADINGS) + f"<row>{cells}</row>", f"<si><t>{POINT}</t></si>")
    )
    del parts["xl/styles.xml"]
    links = "xl/_rels/workbook.xml.rels"
    parts[links] = parts[links].replace("/sharedStrings", "/other")
    assert read(zipped(parts)) == CLEAN


def test_an_ods_workbook_is_read_with_its_rows_numbers_and_a_warning(english):
    content = ods([None], [None, *HEADINGS], [None, POINT, DAY, 1030])
    assert read(content) == CLEAN
    table = Table(io.BytesIO(content), READING_COLUMNS)
    assert (table.format, [row.number for row in table]) == ("ods", [3])
    assert "merged cells" in table.notes()[0]
    with pytest.raises(Problem, match="lacks these columns"):
        read(ods(HEADINGS, hidden=True))


def test_an_xlsb_workbook_is_read():
    assert read((Path(__file__).parents[1] / "data" / "readings.xlsb").read_bytes()) == CLEAN


def test_an_ods_workbook_that_would_fill_the_memory_is_refused():
    with pytest.raises(Problem, match="too large"):
        read(ods(["name"], ["あ" * 30_000], copies=40_000), NAMES)


def test_what_a_format_puts_around_a_quantity_is_not_part_of_it():
    assert read(xlsx(HEADINGS, [POINT, DAY, (1030, '00000" m³"')])) == CLEAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"<html><table><tr><td>name", "HTML"),
        (b"%PDF-1.7", "PDF"),
        (zipped({"table.csv": "name"}), "zip archive"),
        (zipped({"xl/workbook.bin": "name"}), "cannot be opened"),
    ],
    ids=range(5),
)
def test_a_file_of_another_kind_is_named_for_what_it_is(content, cause):
    with pytest.raises(Problem, match=cause):
        read(content)


def test_a_months_total_that_was_never_worked_out_is_left_out():
    assert read(xlsx(HEADINGS, [POINT, DAY, 1030], ["5月分 合計", None, "=SUM(C2:C2)"])) == CLEAN
