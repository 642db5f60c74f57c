"""One clock for Python and PostgreSQL, since the product compares the stamps of the two."""

from contextlib import contextmanager
from datetime import UTC, datetime, time
from unittest import mock

import time_machine
from django.db.models.functions import Now
from django.utils import timezone

from core.db import execute, fetch

_FUNCTION = """
CREATE FUNCTION simulated_now() RETURNS timestamptz LANGUAGE sql STABLE
RETURN statement_timestamp() + current_setting('simulator.lead')::interval
"""
_STAMPED_COLUMNS = """
SELECT table_name, column_name FROM information_schema.columns
WHERE table_schema = current_schema() AND column_default = 'statement_timestamp()'
"""


class Clock:
    def __init__(self, traveller):
        self._traveller = traveller

    def move_to(self, day, hour=12):
        self._traveller.move_to(datetime.combine(day, time(hour), timezone.get_default_timezone()))
        lead = timezone.now() - time_machine.escape_hatch.datetime.datetime.now(UTC)
        fetch("SELECT set_config('simulator.lead', %s, true)", [f"{lead.total_seconds():f} s"])


@contextmanager
def standing_in(day):
    """Use it inside a transaction that is rolled back: it alters the columns' defaults."""
    execute(_FUNCTION)
    for table, column in fetch(_STAMPED_COLUMNS):
        execute(f"ALTER TABLE {table} ALTER {column} SET DEFAULT simulated_now()")
    with (
        time_machine.travel(day) as traveller,
        mock.patch.object(Now, "as_postgresql", return_value=("simulated_now()", [])),
    ):
        clock = Clock(traveller)
        clock.move_to(day, hour=9)
        yield clock
