from datetime import date

import pytest

from core.calendar import BusinessCalendar
from core.months import add_months
from core.problems import Problem

BANKS = BusinessCalendar()


@pytest.mark.parametrize(
    "day", "2026-05-06 2026-09-22 2026-12-31 2027-03-22 2021-07-22 2021-08-09 2019-05-01".split()
)
def test_banks_close_on_substitute_bridge_and_moved_holidays(day):
    assert not BANKS.is_open(date.fromisoformat(day))


@pytest.mark.parametrize("day", "2026-12-30 2027-01-04 2021-07-19 2021-10-11 2019-12-23".split())
def test_banks_open_on_days_that_look_like_holidays(day):
    assert BANKS.is_open(date.fromisoformat(day))


def test_a_companys_own_closed_days_lengthen_the_new_year():
    calendar = BusinessCalendar(frozenset({(12, 29), (12, 30), (1, 4)}))
    assert calendar.on_or_after(date(2026, 12, 29)) == date(2027, 1, 5)
    assert calendar.nth_of_month(date(2027, 1, 1), 3) == date(2027, 1, 7)
    assert calendar.count(date(2026, 12, 28), date(2027, 1, 5)) == 2


def test_a_year_with_no_known_holidays_is_refused():
    with pytest.raises(Problem, match="2100"):
        BANKS.is_open(date(2100, 1, 4))


def test_adding_months_stops_at_the_end_of_a_shorter_one():
    assert add_months(date(2026, 5, 31), -3) == date(2026, 2, 28)
