"""One business, on 第二種 from May 2026, read on the 10th.

At the flat fuel prices a m³ costs 73.09 + 37.268, so 110.35. On the ordinary plan a month costs
2,891.90 + 223.33 a m³. The basic charge is 26,400 + 979 × 25 + 18.78 × 1,200 + 6.44 × 300 = 75,343.
"""

from datetime import date, datetime
from functools import partial

import pytest

from core.months import add_months, month_of
from tests.office import point
from tests.staff import do

AGREED = {"max_hourly": 25, "day_volume": 1200, "take_or_pay": 12_600}
MAY = date(2026, 5, 10)


class Business:
    def __init__(self, office, clerk, clock, **changes):
        plan = {f"volume_{n}": 1500 for n in range(1, 13)}
        self.office, self.clerk, self.clock, self.index, self.months = office, clerk, clock, 1000, 0
        self.contract = office.contract(
            plan="miyazaki-tou-b2", email="a@example.com", **AGREED | plan | changes
        )

    def use(self, *volumes, kind="regular", peak=20, day=1000):
        """A month for each volume, paid at once."""
        for volume in volumes:
            read = add_months(MAY, self.months)
            self.index, self.months = self.index + volume, self.months + 1
            totals = {"max_hourly": peak, "day_volume": day, "night_volume": max(volume - day, 0)}
            self.office.load("logger", [{"supply_point": point(), "month": read, **totals}])
            self.clock.move_to(datetime.fromisoformat(f"{read}T12:00+09:00"))
            self.office.month(read, self.index, kind)
            self.office.pay(read, self.office.balance())

    def proposals(self):
        """What beat has proposed by the first of the next month."""
        day = month_of(add_months(MAY, self.months))
        self.clock.move_to(datetime.fromisoformat(f"{day}T12:00+09:00"))
        self.office.daily(day)
        return list(self.waiting.values_list("kind", "proposed"))

    @property
    def waiting(self):
        return self.contract.compensations.filter(decided_date=None).order_by("month", "kind")

    def decide(self, amount):
        do(self.clerk, "decide_compensation", self.waiting.first().pk, amount=amount)

    def agree(self, **changes):
        data = (
            {"plan": "miyazaki-tou-b2", "monthly": "1500 " * 12, "curtails": "on"}
            | AGREED
            | changes
        )
        return do(self.clerk, "agree_year", self.contract.pk, **data)


@pytest.fixture
def business(office, clerk, time_machine):
    return partial(Business, office, clerk, time_machine)
