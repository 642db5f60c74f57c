from contextlib import suppress
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from contracts import columns
from core.invoices import validate_registration_number
from core.problems import Problem
from core.tables import cells


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2026-05-12",
            "2026/5/12",
            "2026.5.12",
            "20260512",
            "2026年5月12日",
            "２０２６／５／１２",
        ),
        *("令和8年5月12日", "R8.5.12", "r08/05/12", "2026/5/12(火)", "2026/05/12 0:00", "46154"),
    ],
)
def test_a_date_is_read_however_an_office_writes_it(cell):
    assert cells.day(cell) == date(2026, 5, 12)


def test_the_first_year_of_an_era_is_read():
    assert cells.day("令和元年10月1日") == date(2019, 10, 1)


@pytest.mark.parametrize(
    "cell", ["05/12/2026", "26/5/12", "5月12日", "2026-02-30", "2026-05", "0001-01-01"]
)
def test_an_ambiguous_or_impossible_date_is_refused(cell):
    with pytest.raises(Problem, match="year first"):
        cells.day(cell)


@pytest.mark.parametrize("cell", ["2026-05", "2026/5", "202605", "2026年5月", "May-26", "2026/5/1"])
def test_a_month_is_read_even_after_excel_has_rewritten_it(cell):
    assert cells.month(cell) == date(2026, 5, 1)


@pytest.mark.parametrize("cell", ["1234", "1,234", "１，２３４", "1234.9", "01234"])
def test_an_index_drops_its_decimals(cell):
    assert columns.index(cell) == 1234


@pytest.mark.parametrize("cell", ["12,34", "1_000", "-5", "NaN", "1e3", "12 34", "十"])
def test_a_doubtful_number_is_refused(cell):
    with pytest.raises(Problem):
        columns.index(cell)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1.23457E+16", "Excel has rounded"),
        ("100000000000001", "Excel drops"),
        ("1" * 22, "electricity"),
    ],
)
def test_a_damaged_supply_point_is_refused_with_its_cause(cell, cause):
    with pytest.raises(Problem, match=cause):
        columns.supply_point(cell)


@given(st.text() | st.text("0123456789-/.,年月日令和R元E+ "))
def test_any_text_gives_a_value_or_a_problem(cell):
    for parse, kind in (
        (cells.day, date),
        (cells.month, date),
        (columns.index, int),
        (cells.email, str),
    ):
        with suppress(Problem):
            assert isinstance(parse(cell), kind)


def test_a_registration_number_must_match_its_check_digit():
    validate_registration_number("T7010705000725")
    for wrong in "T1234567890123", "7010705000725", "T701070500072":
        with pytest.raises(ValidationError):
            validate_registration_number(wrong)


@pytest.mark.parametrize(
    ("parse", "cell", "cause"),
    [
        (cells.day, "26/5/12", "short year"),
        (cells.month, "2030.1", "2030-01 or 2030-10"),
        *((cells.yen, cell, "negative") for cell in ("▲500", "△1,500円", "(500)", "500-", "-¥500")),
        (cells.yen, "7千円", "in full"),
        (cells.email, "a..b@example.com", "two dots"),
        (cells.email, "a.@example.com", "two dots"),
        (cells.telephone, "1e1", "10 or 11 digits"),
    ],
)
def test_a_refusal_names_its_cause(parse, cell, cause):
    with pytest.raises(Problem, match=cause):
        parse(cell)


def test_a_month_with_a_point_is_read_when_it_is_certain():
    assert [cells.month(cell).month for cell in ("2030.01", "2030.10", "2030.2")] == [1, 10, 2]


def test_a_triangle_is_a_minus_sign_where_a_figure_may_be_negative():
    assert cells.whole(-999, 999)("▲500") == -500


@given(st.from_regex(cells._PLAIN_EMAIL, fullmatch=True))
def test_an_address_that_skips_the_full_check_would_pass_it(address):
    # The space sends it the long way.
    assert cells.email(f"{address} ") == cells.email(address) == address
