"""Load data: by the hour, or as a logger's monthly totals."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from billing.facts.contract_years import ContractYear, HourlyDay, LoggerMonth
from billing.runs.course import load_courses
from billing.time_of_use.columns import CAPACITY
from billing.time_of_use.stamps import end_stamp, start_stamp
from contracts import columns
from core.bulk import copy_rows
from core.calendar import DAY
from core.db import array, execute, fetch, lock
from core.months import day_of_month
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import Importer, contradiction, refuse_differences
from core.tables.reader import BadCell, Row

_volume = cells.decimal(0, 10**6)
_SITES = """
SELECT p.supply_point, c.id, c.start_date, coalesce(c.end_date, '9999-12-31')
FROM contracts_contract c JOIN contracts_premises p ON p.id = c.premises_id
WHERE c.id IN (SELECT contract_id FROM billing_contractyear) ORDER BY c.start_date
"""
_DAYS = """
SELECT h.contract_id, h.date, h.litres FROM unnest(%s::bigint[], %s::date[]) AS wanted (id, day)
JOIN billing_hourlyday h ON h.contract_id = wanted.id AND h.date = wanted.day
"""
_DELETE = """
DELETE FROM billing_hourlyday h USING unnest(%s::bigint[], %s::date[]) AS wanted (id, day)
WHERE h.contract_id = wanted.id AND h.date = wanted.day
"""


@lru_cache(maxsize=100_000)
def _litres(cell: str) -> int:
    return int(_volume(cell) * 1000)


class LoadImporter(Importer):
    def __init__(self, retailer_id: int | None = None) -> None:
        self._retailer_id = retailer_id

    def begin(self) -> None:
        lock("load data")
        own = ContractYear.objects.all()
        if self._retailer_id:
            own = own.filter(contract__customer__retailer=self._retailer_id)
        allowed = set(own.values_list("contract", flat=True))
        self._sites: dict[str, list[tuple[int, date, date]]] = defaultdict(list)
        for point, pk, first, last in fetch(_SITES):
            if pk in allowed:
                self._sites[point].append((pk, first, last))

    def contract_at(self, point: str, first: date, last: date) -> int:
        for pk, start, end in self._sites.get(point, ()):
            if start <= last and first <= end:
                return pk
        raise BadCell(
            "supply_point",
            gettext_noop("Supply point %(number)s has no time-of-use contract on %(date)s."),
            number=point,
            date=first,
        )


class HourlyImporter(LoadImporter):
    columns = (
        replace(columns.SUPPLY_POINT, parse=lru_cache(maxsize=4096)(columns.supply_point)),
        Column("day", cells.day, ("date", "日付", "年月日", "計測日")),
        Column(
            "hour_start",
            start_stamp,
            ("time", "hour", "timestamp", "開始時刻", "開始日時", "時刻", "日時"),
        ),
        Column("hour_end", end_stamp, ("終了時刻", "終了日時")),
        Column("volume", _litres, ("usage", "使用量", "流量"), required=True, unit=columns.M3),
    )

    def store(self, rows: list[Row]) -> int:
        days = self._by_day(rows)
        stored = {(pk, day): litres for pk, day, litres in fetch(_DAYS, _pairs(days))}
        changed, count = {}, 0
        for key, hours in days.items():
            litres, before = stored.get(key) or [None] * 24, count
            for hour, row in hours:
                given, known = row.values["volume"], litres[hour]
                if known is None:
                    litres[hour] = given
                    count += 1
                elif known != given:
                    row.reject(
                        "volume",
                        contradiction("volume", Decimal(given) / 1000, Decimal(known) / 1000),
                    )
            if count > before:
                changed[key] = (
                    str(litres).replace("None", "NULL").replace("[", "{").replace("]", "}")
                )
        execute(_DELETE, _pairs(changed.keys() & stored.keys()))
        copy_rows(
            HourlyDay,
            ("contract_id", "date", "litres"),
            [(*key, text) for key, text in changed.items()],
        )
        return count

    def _by_day(self, rows: list[Row]) -> dict[tuple[int, date], list[tuple[int, Row]]]:
        by_point: dict[tuple[str, date], list[tuple[int, Row]]] = defaultdict(list)
        for row in rows:
            values = row.values
            day, hour = values["hour_start"] or values["hour_end"] or (None, None)
            day = day or values["day"]
            if day is None or hour is None:
                row.reject(
                    "hour_start",
                    Problem(gettext_noop("Give the day and the hour, as hour_start or hour_end.")),
                )
                continue
            if not 0 <= hour < 24:
                day, hour = day + DAY * (hour // 24), hour % 24
            by_point[values["supply_point"], day].append((hour, row))
        days = {}
        for (point, day), hours in by_point.items():
            try:
                days[self.contract_at(point, day, day), day] = hours
            except BadCell as problem:
                for _hour, row in hours:
                    row.reject(problem.column, problem)
        return days


def _pairs(keys: Collection[tuple[int, date]]) -> list[str]:
    return [array(pk for pk, _day in keys), array(day for _pk, day in keys)]


class LoggerImporter(LoadImporter):
    columns = (
        columns.SUPPLY_POINT,
        Column("month", cells.month, ("使用月", "年月", "検針月"), required=True),
        *(replace(each, parse=columns.index, required=True) for each in CAPACITY),
    )

    def store(self, rows: list[Row]) -> int:
        count = 0
        for row in rows:
            with row.checked():
                month, totals = row["month"], {each.name: row[each.name] for each in CAPACITY}
                pk = self._contract_in(row["supply_point"], month)
                found, is_new = LoggerMonth.objects.get_or_create(
                    contract_id=pk, month=month, defaults=totals
                )
                refuse_differences(row, {name: getattr(found, name) for name in totals})
                count += is_new
        return count

    def _contract_in(self, point: str, month: date) -> int:
        """A last period that ends after a regular reading is the next billing month's."""
        try:
            return self.contract_at(point, month, day_of_month(month, 31))
        except BadCell:
            ended = [pk for pk, _start, end in self._sites.get(point, ()) if end < month]
            for pk, course in load_courses(ended).items():
                if course.end_month == month:
                    return pk
            raise
