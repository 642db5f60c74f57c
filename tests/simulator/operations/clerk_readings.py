"""Changing the facts that bills are made from."""

from datetime import timedelta

from billing.bills.models import Bill
from billing.holds.models import Hold
from billing.metering.models import Reading
from billing.usage.facts import ReadingKind, Reason
from core.months import add_months, month_of
from tests.office import FLAT
from tests.simulator import meters, subjects
from tests.simulator.operations.base import operation


def regular_readings(world):
    recent = Reading.objects.filter(date__gte=world.today - timedelta(days=130))
    return recent.filter(kind=ReadingKind.REGULAR, void=False)


def _correct(world, reading, by):
    value = reading.value + by
    world.task("correct_reading", reading, date=reading.date, kind=reading.kind, value=value)


@operation(regular_readings, weight=1.5)
def correct_reading_up(world, reading):
    _correct(world, reading, world.pick(1, 5))


@operation(regular_readings, weight=1.5)
def correct_reading_down(world, reading):
    _correct(world, reading, -world.pick(1, 5))


def _gas_bills(world):
    return Bill.objects.periods().filter(end_date__gte=world.today - timedelta(days=130))


@operation(_gas_bills)
def rebill(world, bill):
    world.task("rebill", bill.contract, first=bill.end_date, last=bill.end_date)


@operation(_gas_bills, weight=0.4)
def correct_fuel_price(world, bill):
    prices = FLAT | {"lng": FLAT["lng"] + world.pick(-3000, 2000, 5000)}
    world.task(
        "fuel_prices",
        first_month=f"{add_months(month_of(bill.end_date), -5):%Y-%m}",
        **{f"fuel_{fuel}": price for fuel, price in prices.items()},
    )


@operation(lambda world: subjects.staying(world).exclude(readings__date=world.today), weight=0.5)
def exchange_meter(world, contract):
    old_value, meter = meters.index_on(contract, world.today), f"N{world.serial()}"
    world.task(
        "exchange_meter", contract, date=world.today, old_value=old_value, meter=meter, value=100
    )


@operation(subjects.where(Hold, closed_date=None, reason=Reason.MISSING_READING), weight=3)
def estimate_missing_reading(world, hold):
    world.task("add_absence", hold.contract, date=hold.date, estimate=world.pick("", 20))


def _doubted(world):
    held = Hold.objects.filter(closed_date=None)
    return Reading.objects.filter(
        pk__in=held.values("reading"), kind__in=(ReadingKind.REGULAR, ReadingKind.ABSENT)
    )


@operation(_doubted, weight=3)
def estimate_doubtful_reading(world, reading):
    world.task("estimate_reading", reading, date=reading.date, estimate=20)
