"""Switches of retailer and meter exchanges, read on the wrong day or told in the wrong order."""

from datetime import timedelta

from billing.facts.readings import Reading
from billing.metering.switching import is_read_out
from billing.runs.holds import Hold
from billing.usage.facts import ROUTINE, Reason
from contracts.models import Contract, Meter
from contracts.models.requests import Channel, Kind, Request, State
from contracts.terms.events import Opens
from core.calendar import DAY
from tests.simulator import meters, subjects
from tests.simulator.operations import calendar, clerk_requests
from tests.simulator.operations.base import operation
from tests.simulator.places import application, vacancies
from tests.simulator.subjects import where


def _row(contract, **cells):
    return {"supply_point": contract.premises.supply_point, **cells}


def _not_read_lately(world):
    """A switch that is due within a day of a stored reading would end on that one."""
    return subjects.staying(world).exclude(readings__date__gte=world.today - 2 * DAY)


def _ended_on(contract, day):
    ended = Contract.objects.get(pk=contract.pk).end_date
    assert (ended, is_read_out(contract.pk)) == (day, True), f"Read on {day}, it ends on {ended}"


@operation(_not_read_lately, weight=0.3)
def switch_away_off_its_day(world, contract):
    """It is read a day early, a day late or on its agreed day, or nobody is in."""
    today = world.today
    last_day = max(today + world.pick(-1, 0, 1) * DAY, contract.start_date)
    world.load("switches", [_row(contract, received=today, last_day=last_day)])
    if Contract.objects.get(pk=contract.pk).end_date != last_day or is_read_out(contract.pk):
        return
    kind = world.pick("regular", "switch_out", "absent")
    value = "" if kind == "absent" else meters.index_on(contract, today)
    world.load("readings", [_row(contract, date=today, kind=kind, value=value)])
    _ended_on(contract, today)
    calendar.days_work(world)


def _just_read(world):
    return Reading.objects.filter(
        contract__in=subjects.staying(world).values("pk"),
        kind__in=ROUTINE,
        void=False,
        date__gte=world.today - timedelta(days=10),
    )


@operation(_just_read, weight=0.3)
def hear_of_a_switch_after_its_reading(world, reading):
    contract = reading.contract
    last_day = reading.date + world.pick(0, 1) * DAY
    world.load("switches", [_row(contract, received=world.today, last_day=last_day)])
    if not contract.readings.filter(date__gt=reading.date, void=False).exists():
        _ended_on(contract, reading.date)
    calendar.days_work(world)


def _apply(world, place, opens, **changes):
    form = application(world, world.register.newcomer(by_mail=True), place)
    form |= {"opens": opens, "channel": Channel.OFFICE, "received_date": world.today} | changes
    world.task("enter_application", **form)
    clerk_requests.accept_request(world, clerk_requests.latest_request())


@operation(vacancies, weight=0.6)
def switch_to_us(world, place):
    _apply(world, place, Opens.SWITCH_IN, date="")


@operation(vacancies, weight=0.5)
def switch_to_us_on_an_agreed_day(world, place):
    _apply(world, place, Opens.SWITCH_IN_AGREED, date=world.today + timedelta(days=3))


@operation(vacancies, weight=0.3)
def take_on_supply_with_no_contract(world, place):
    there = Contract.objects.filter(premises__supply_point=place.supply_point)
    ends = filter(None, there.values_list("end_date", flat=True))
    _apply(world, place, Opens.NO_CONTRACT, date=max(ends, default=world.today - 9 * DAY))


def _switches_to_read(world):
    return Request.objects.filter(
        kind=Kind.START,
        state=State.ACCEPTED,
        opens=Opens.SWITCH_IN,
        contract__stage=Contract.Stage.AWAITED,
        effective_date__lte=world.today + timedelta(days=35),
    )


@operation(_switches_to_read, weight=2)
def read_a_switch_to_us_early(world, request):
    days = (request.effective_date - world.today).days - world.pick(2, 3)
    calendar.pass_days(world, max(days, 0))
    index = meters.opening_index(request.contract)
    world.load("readings", [_row(request.contract, date=world.today, value=index)])
    calendar.days_work(world)


def _not_read_today(world):
    return subjects.staying(world).exclude(readings__date=world.today)


@operation(_not_read_today, weight=0.5)
def exchange_meter_by_file(world, contract):
    fitted = contract.readings.filter(kind="installed", void=False).order_by("date").last()
    before = (fitted.meter if fitted else contract.first_meter).pressure
    serial, pressure = f"N{world.serial()}", world.pick("", "", "2.3", "50")
    old = {"kind": "removed", "value": meters.index_on(contract, world.today)}
    new = {"kind": "installed", "value": 100, "meter": serial, "pressure": pressure}
    world.load("readings", [_row(contract, date=world.today, **each) for each in (old, new)])
    after = Meter.objects.get(serial=serial).pressure
    assert pressure or after == before, f"The pressure went from {before} to {after}"


@operation(_not_read_today, weight=0.3)
def exchange_a_meter_that_cannot_be_read(world, contract):
    world.task("exchange_meter", contract, date=world.today, meter=f"N{world.serial()}", value=100)


@operation(where(Hold, closed_date=None, reason=Reason.USAGE_UNKNOWN), weight=4)
def agree_unknown_usage(world, hold):
    agreed = {"usage": 30, "yardstick": "three_months", "agreed": world.today}
    world.task("agree_usage", hold.contract, end=hold.date, **agreed)


@operation(subjects.supplied, weight=0.2)
def correct_first_day(world, contract):
    day = contract.start_date + world.pick(-2, 2) * DAY
    world.task("correct_first_day", contract, start_date=min(day, world.today))
