"""Contracts on all six household plans, read on twenty different days."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

from core.months import add_months

FIRST_MONTH = date(2026, 5, 1)
_PLANS = (
    ("shizuoka-general", ""),
    ("tobu-akita", ""),
    ("tobu-fukushima-ibaraki", ""),
    ("miyazaki-last-resort", ""),
    ("cde-pallet-a", "electricity-set"),
    ("cde-pallet-b", "double"),
)

Records = Iterator[dict[str, object]]


def _reading_date(n: int, month: int) -> date:
    return add_months(FIRST_MONTH, month).replace(day=3 + n // 50 % 20)


def prices() -> Records:
    for n in range(-6, 24):
        first = add_months(FIRST_MONTH, n)
        fuels = dict.fromkeys(["lng", "lpg", "propane", "butane", "wholesale"], 88_000 + 130 * n)
        yield {"from_month": first, "to_month": add_months(first, 2), **fuels}


def contracts(count: int) -> Records:
    for n in range(count):
        plan, discount = _PLANS[n % len(_PLANS)]
        # One in fifty moved in part of the way through, and is prorated.
        late = 1 + n % 17 if n % 50 == 7 else 0
        yield {
            "supply_point": f"999{n:014}",
            "plan": plan,
            "discount": discount,
            "name": f"サンプル {n}",
            "kana": f"サンプル {n}",
            "postcode": f"{4_200_000 + n % 900}",
            "address": f"サンプル県サンプル市サンプル町{n % 9 + 1}丁目{n % 97 + 1}-{n}",
            "email": f"sample{n}@example.com",
            "meter": f"M{n:08}",
            "start_date": _reading_date(n, -1) + timedelta(days=1 + late),
            "start_value": 1000 + n % 3000,
            "opens": "move_in" if late else "regular",
            "reading_day": _reading_date(n, 0).day,
        }


def readings(count: int, months: range) -> Records:
    for month in months:
        random = Random(0)
        for n in range(count):
            monthly = int(random.lognormvariate(3.2, 0.6))
            value = 1000 + n % 3000 + monthly * (month + 1)
            yield {"supply_point": f"999{n:014}", "date": _reading_date(n, month), "value": value}


def mandates(count: int) -> Records:
    for n in range(count):
        account = {"bank": "0001", "branch": "001", "account_number": n, "holder": f"サンプル {n}"}
        yield {"supply_point": f"999{n:014}", **account}
