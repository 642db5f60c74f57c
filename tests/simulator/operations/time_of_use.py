"""A business's contract years, and the real ends that override them."""

from datetime import timedelta

from billing.books.compensation import Compensation
from billing.facts.contract_years import ContractYear
from billing.facts.readings import Reading
from billing.usage.facts import ENDINGS
from contracts.models.requests import ENDINGS as ENDING_REQUESTS
from contracts.models.requests import Kind
from core.months import add_months, month_of
from tests.simulator import meters, subjects
from tests.simulator.operations import calendar, charges, clerk_requests
from tests.simulator.operations.base import operation

_GROUNDS = "choice", "choice", "unavoidable", "their_breach", "our_breach"


def _businesses(world):
    return subjects.staying(world).filter(pk__in=ContractYear.objects.values("contract"))


def _month(world, ahead):
    return f"{add_months(month_of(world.today), ahead):%Y-%m}"


def _decide_all(world, contract):
    waiting = Compensation.objects.filter(contract=contract, decided_date=None)
    while (first := waiting.order_by("month", "pk").first()) and charges.decide_compensation(
        world, first
    ):
        pass


@operation(_businesses, weight=0.4)
def agree_a_time_of_use_year(world, contract):
    world.task(
        "agree_year",
        contract,
        plan=world.pick("miyazaki-tou-b2", "miyazaki-tou-b3"),
        first_month=_month(world, world.pick(0, 1, 3)),
        monthly="1500 " * 12,
        max_hourly=world.pick(20, 25, 30),
        day_volume=1200,
        take_or_pay=12_600,
        curtails="on",
        ground=world.pick(*_GROUNDS),
    )


@operation(subjects.where(ContractYear), weight=0.3)
def schedule_a_years_end(world, year):
    month = min(max(add_months(month_of(world.today), 2), year.first_month), year.last_month)
    world.task("end_year", year, month=f"{month:%Y-%m}", ground=world.pick(*_GROUNDS))


@operation(_businesses, weight=0.3)
def import_load_data(world, contract):
    point, day = {"supply_point": contract.premises.supply_point}, world.today - timedelta(days=1)
    world.load(
        "hourly", [point | {"day": day, "hour_start": hour, "volume": 30} for hour in (6, 7)]
    )
    totals = {"max_hourly": 30, "day_volume": 20, "night_volume": 10}
    world.load("logger", [point | {"month": _month(world, 0), **totals}])
    if world.chance(0.3):
        world.task("withdraw_load", contract, first=month_of(day), last=world.today)


@operation(_businesses, weight=0.15)
def see_a_time_of_use_year_out(world, contract):
    """The first one ends in June, and the next month brings its shortfalls."""
    due = add_months(contract.years.first().last_month, 1)
    if world.today < due:
        calendar.pass_days(world, (due - world.today).days)
    _decide_all(world, contract)


@operation(lambda world: _businesses(world).exclude(readings__date=world.today), weight=0.4)
def have_a_business_leave(world, contract):
    how = world.pick(Kind.MOVE_OUT, Kind.TERMINATION, "by_file", "by_file")
    if how == "by_file":
        row = {"supply_point": contract.premises.supply_point, "date": world.today}
        value = meters.index_on(contract, world.today)
        world.load("readings", [row | {"value": value, "kind": world.pick(*sorted(ENDINGS))}])
    else:
        asked = {"received_date": world.today, "date": world.today, "note": "見本の事由"}
        world.task(f"enter_{how}", contract, **asked)
        if clerk_requests.accept_request(world, clerk_requests.latest_request()):
            clerk_requests.finish_request(world, clerk_requests.latest_request())
    calendar.days_work(world)
    _decide_all(world, contract)
    # Left to chance, it comes too late to be accepted.
    if world.chance(0.7):
        find_that_a_business_never_left.do_all(world)


def _last_readings_by_file(world):
    own = Reading.objects.filter(contract__in=ContractYear.objects.values("contract"))
    return own.filter(kind__in=ENDINGS, void=False).exclude(
        contract__requests__kind__in=ENDING_REQUESTS
    )


@operation(_last_readings_by_file)
def find_that_a_business_never_left(world, reading):
    world.task("withdraw_reading", reading)
    calendar.days_work(world)
    _decide_all(world, reading.contract)
