"""Two sample businesses: one on course, and one heading for a shortfall."""

from datetime import date
from decimal import Decimal
from random import Random

from billing.books.money.payments import Payment
from billing.metering.importing import ReadingImporter
from billing.payments.recording import payment_for, record
from billing.runs.billing import bill_contracts
from billing.time_of_use.contract_import import AnyContractImporter
from billing.time_of_use.importing import HourlyImporter
from contracts.models import Contract
from core.calendar import DAY
from core.months import add_months, month_of
from core.tables.importing import import_records
from portal.demo.households import contract_at, customer_number, supply_point
from portal.workflows import time_of_use

ON_COURSE, FALLING_SHORT = 801, 802
MONTHS_RUN = 8
# m³ in each hour of a day, which makes about 9,000 a month.
_DAY = [3] * 7 + [14, 18, 20, 20, 19, 15, 19, 20, 20, 19, 18, 17, 16, 14, 11] + [4] * 2


def fill(today: date) -> None:
    first = add_months(month_of(today - 3 * DAY), -MONTHS_RUN)
    start = add_months(first, -1) + 2 * DAY
    for place, percent in (ON_COURSE, 100), (FALLING_SHORT, 55):
        point = {"supply_point": supply_point(place)}
        import_records([point | _contract(place, start, first)], AnyContractImporter())
        hours, readings, litres, random = [], [], 0, Random(place)
        for day in (start + DAY * n for n in range((today - start).days)):
            for hour, usual in enumerate(_DAY):
                used = usual * percent * random.randrange(9, 12)
                litres += used
                hours.append(
                    {**point, "day": day, "hour_start": hour, "volume": Decimal(used) / 1000}
                )
            if day.day == 2:
                readings.append({**point, "date": day, "value": litres // 1000})
        import_records(hours, HourlyImporter())
        import_records(readings, ReadingImporter())
        _bill_and_pay(contract_at(place), today)
    time_of_use.do_daily(today)


def _contract(place: int, start: date, first: date) -> dict[str, object]:
    name = f"サンプル工場 {place}"
    return {
        "plan": "miyazaki-tou-b2",
        "name": name,
        "kana": f"サンプルコウジョウ {place}",
        "customer_number": customer_number(place),
        "postcode": "8800000",
        "address": f"宮崎県宮崎市サンプル工業団地{place}",
        "email": f"sample{place}@example.com",
        "meter": f"M{place:07}",
        "start_date": start,
        "start_value": 0,
        "first_month": first,
        "max_hourly": 25,
        "day_volume": 8200,
        "take_or_pay": 80_000,
        **{f"volume_{n}": 9000 for n in range(1, 13)},
    }


def _bill_and_pay(contract: Contract, today: date) -> None:
    for day in contract.readings.order_by("date").values_list("date", flat=True):
        bill_contracts([contract.pk], on=day)
    bills = list(contract.bills.order_by("pk"))[:-1]
    record(
        [
            payment_for(contract, Payment.Source.TRANSFER, bill.end_date + 10 * DAY, bill.total)
            for bill in bills
        ],
        today,
    )
