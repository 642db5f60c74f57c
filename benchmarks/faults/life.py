"""What happens to the retailer, and the books that come of it when nothing goes wrong."""

import csv
import io
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks import workload
from benchmarks.harness import Installation

PROCESS = "benchmarks.faults.process"
# The workload reads two hundred on each day, from the 3rd.
CONTRACTS, READING_DAYS, PAYING_DAYS = 400, (3, 4), (14, 27)
_UNPAID = """
SELECT p.supply_point, i.amount, i.id FROM billing_openitem i
JOIN contracts_contract c ON c.id = i.contract_id JOIN contracts_premises p ON p.id = c.premises_id
WHERE i.amount > 0 AND i.obligation_date < %s ORDER BY c.id, i.obligation_date
"""


class Day(NamedTuple):
    date: date
    kind: str
    file: Path
    # Its file goes in, and nothing runs. Both lives skip it, since a late bill is due later.
    is_skipped: bool


class Books(NamedTuple):
    bills: list[dict[str, str]]
    balances: list[dict[str, str]]
    faults: list[dict[str, str]]

    def differences_from(self, other: "Books") -> Iterator[str]:
        for name, rows, expected in zip(self._fields, self, other, strict=True):
            differing = [row for row in rows if row not in expected]
            if differing or len(rows) != len(expected):
                yield f"{name}: {len(rows)} rows for {len(expected)}, such as {differing[:1]}"


def on_day(site: Installation, day: date) -> Installation:
    return replace(site, settings=site.settings | {"FAULTS_TODAY": str(day)})


def live_quietly(site: Installation, days: int, random: Random) -> list[Day]:
    """By the commands alone. Returns each day's file, for the troubled life to be given too."""
    return [
        # One in five, so that each of a month's four days has its turn. Never the last.
        _live(site, month, day, random, is_skipped=n % 5 == 3 and n < days - 1)
        for n, (month, day) in enumerate(islice(_calendar(), days))
    ]


def _calendar() -> Iterator[tuple[int, date]]:
    for month in range(24):
        for day in *READING_DAYS, *PAYING_DAYS:
            yield month, workload.billing_day(month).replace(day=day)


def _live(site: Installation, month: int, day: date, random: Random, *, is_skipped: bool) -> Day:
    kind = "readings" if day.day in READING_DAYS else "payments"
    if kind == "readings":
        rows = list(workload.readings(CONTRACTS, range(month, month + 1), read_on=day.day))
    else:
        with site.connect() as connection:
            unpaid = connection.execute(_UNPAID, [day]).fetchall()
        # Some pay late enough to owe interest, and some pay only a part.
        rows = [
            {
                "supply_point": point,
                "date": day,
                "amount": yen // random.choice([1, 1, 1, 2]) or 1,
                "reference": f"{day}-{n}",
            }
            for n, (point, yen, _pk) in enumerate(unpaid)
            if random.random() < 0.4
        ]
    file = site.write(f"{day}.csv", rows)
    runs = [] if is_skipped else [("run_billing",), ("run_daily",)]
    for command in (f"import_{kind}", file), *runs:
        on_day(site, day).run(*command, module=PROCESS, stderr=subprocess.DEVNULL)
    return Day(day, kind, file, is_skipped)


def printed(site: Installation, *command: object) -> list[dict[str, str]]:
    child = site.start(*command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = child.communicate()[0]
    rows = list(csv.DictReader(io.StringIO(output.decode())))
    # A command that crashes has not found nothing.
    if child.returncode and not rows:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    return rows


def books(site: Installation) -> Books:
    bills = printed(site, "export", "bills")
    return Books(bills, printed(site, "export", "balances"), printed(site, "verify"))
