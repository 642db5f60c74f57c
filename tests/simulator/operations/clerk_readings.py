"""Changing the facts that bills are made from."""

from datetime import timedelta

from billing.books.bills import Bill
from billing.facts.readings import AgreedUsage, Reading
from billing.metering.rounds.self_readings import can_send
from billing.runs.holds import Hold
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


@operation(subjects.where(Hold, closed_date=None, reason=Reason.MISSING_READING))
def enter_missing_reading(world, hold):
    value = meters.index_on(hold.contract, hold.date)
    world.task("add_reading", hold.contract, date=hold.date, kind="regular", value=value)


def _can_read_for_themselves(world):
    return [c for c in subjects.staying(world).order_by("pk") if can_send(c, world.today)]


@operation(_can_read_for_themselves, weight=0.5)
def take_the_customers_own_reading(world, contract):
    index = meters.index_on(contract, world.today)
    world.submit(world.holder(contract), "/reading/", contract, index_0=index)
    world.task("accept_self_reading", contract.self_readings.latest("pk"))


def _doubted(world):
    held = Hold.objects.filter(closed_date=None)
    return Reading.objects.filter(
        pk__in=held.values("reading"), kind__in=(ReadingKind.REGULAR, ReadingKind.ABSENT)
    )


@operation(_doubted, weight=3)
def estimate_doubtful_reading(world, reading):
    world.task("estimate_reading", reading, date=reading.date, estimate=20)


@operation(_doubted)
def accept_doubtful_reading(world, reading):
    world.task("accept_reading", reading)


@operation(regular_readings, weight=0.4)
def withdraw_reading(world, reading):
    world.task("withdraw_reading", reading)


@operation(regular_readings, weight=0.4)
def move_reading_by_a_day(world, reading):
    day = reading.date - timedelta(days=1)
    world.task("correct_reading", reading, date=day, kind=reading.kind, value=reading.value)


@operation(lambda world: subjects.staying(world).filter(readings__kind="removed"), weight=0.6)
def correct_for_meter_error(world, contract):
    error = {"sign": world.pick(1, -1), "percent": 10, "agreed": world.today}
    world.task("meter_error", contract, meter=contract.first_meter_id, **error)


@operation(_gas_bills, weight=0.4)
def agree_usage(world, bill):
    agreed = {"usage": world.pick(5, 45), "yardstick": "three_months", "agreed": world.today}
    world.task("agree_usage", bill.contract, end=bill.end_date, **agreed)


@operation(subjects.where(AgreedUsage), weight=0.6)
def withdraw_agreed_usage(world, agreed):
    world.task("withdraw_agreement", agreed.contract, end=agreed.end_date)


@operation(_gas_bills, weight=0.3)
def correct_first_index(world, bill):
    contract = bill.contract
    kept = {name: getattr(contract, name) for name in ("plan", "discount", "previous_usage")}
    facts = {name: value or "" for name, value in kept.items()}
    facts |= {"start_value": contract.start_value + 2, "annual_volume": contract.annual_volume}
    world.task("correct_contract", contract, **facts)


@operation(_gas_bills, weight=0.2)
def correct_pressure(world, bill):
    world.task("correct_pressure", bill.contract.first_meter, pressure=10)


def _retailer_of(bill):
    return {"retailer": bill.contract.customer.retailer_id}


@operation(_gas_bills, weight=0.3)
def record_interruption(world, bill):
    days = {"stopped_date": bill.start_date, "restored_date": bill.start_date + timedelta(days=4)}
    world.task("interruption", postcodes=bill.postcode, **days, **_retailer_of(bill))


@operation(_gas_bills, weight=0.3)
def enter_subsidy(world, bill):
    months = dict.fromkeys(("first", "last"), f"{bill.month:%Y-%m}")
    world.task("subsidy", yen=world.pick(5, 10), **months, **_retailer_of(bill))


@operation(_gas_bills, weight=0.3)
def enter_low_heat(world, bill):
    world.task("heat_value", month=f"{bill.month:%Y-%m}", mean=43, **_retailer_of(bill))


@operation(lambda world: _gas_bills(world).filter(contract__plan__startswith="cde-"), weight=0.3)
def bill_with_electricity(world, bill):
    row = {"supply_point": bill.contract.premises.supply_point, "month": f"{bill.month:%Y-%m}"}
    world.load("electricity_dates", [row | {"date": bill.obligation_date + timedelta(days=6)}])
