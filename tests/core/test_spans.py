"""Every date of every import is watched for a mistyped year."""

import io
from datetime import date

import pytest

from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import Importer, import_file
from core.tables.spans import history


class Days(Importer):
    columns = (
        Column("plain", cells.day),
        Column("old", cells.day, span=history(5)),
        Column("month", cells.month),
        Column("stamp", lambda cell: (cells.day(cell), 7)),
        Column("name", cells.text(10), required=True),
    )

    def begin(self):
        pass

    def store(self, rows):
        return len(rows)


def warnings(column, *days):
    content = "\n".join([f"name,{column}", "first,", *(f"x,{day}" for day in days)])
    return import_file(io.BytesIO(content.encode()), Days()).remarks


@pytest.fixture(autouse=True)
def _in_may(db, english, today):
    today("05-12")


@pytest.mark.parametrize("column", ["plain", "month", "stamp"])
def test_a_column_that_says_nothing_is_watched_both_ways(column):
    assert warnings(column, date(2026, 5, 12), date(2025, 12, 1)) == []
    assert warnings(column, "2026-05-01", "2062-05-01", "2027-05-01", "2025-05-01") == [
        "Rows dated after today: 2."
        f" Check the years in column {column}, such as 2062-05-01 in row 4.",
        "Rows dated before 2025-07-16: 1."
        f" Check the years in column {column}, such as 2025-05-01 in row 6.",
    ]


def test_a_column_of_history_may_go_further_back():
    assert warnings("old", "2022-05-12") == []
    assert len(warnings("old", "2002-05-12")) == 1
