"""Holidays that the office has added, since a law can make one at short notice."""

from datetime import date

from core.calendar import BusinessCalendar
from core.db import fetch


def added_holidays() -> frozenset[date]:
    # Nearly all work asks, and the ORM would take three times as long.
    return frozenset(day for (day,) in fetch("SELECT date FROM core_holiday"))


def bank_calendar() -> BusinessCalendar:
    return BusinessCalendar(added_holidays=added_holidays())
