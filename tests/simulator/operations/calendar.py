"""Days passing, with the readings, the runs and the office's routine."""

from datetime import timedelta

from billing.payments.cards.gateway import NoAnswer
from billing.usage.facts import ReadingKind
from billing.usage.schedule import reading_date
from contracts.editions import stored_catalogue
from core.calendar import DAY
from core.months import add_months, month_of
from tests.simulator import meters, subjects
from tests.simulator.operations import bank, clerk_collections, clerk_requests, customer
from tests.simulator.operations.base import operation
from tests.simulator.world import Refusal

READING_DAY = 10
DEBITS_FROM_DAY = 14
# Running every day would leave no time for anything else, and a missed day must be caught up.
_STRIDE = timedelta(days=7)


def days_work(world):
    world.tell("    run_billing, run_daily")
    try:
        world.command("run_billing")
        world.command("run_daily")
    except Refusal as refusal:
        # Only a service that is down is a reason for the day's work to end badly.
        if not (world.mail.is_down or world.cards.is_down):
            raise AssertionError(f"The day's work failed: {refusal}") from refusal
        if world.cards.is_down:
            # These were not put aside: their steps failed, and the command has said so.
            world.logged_errors[:] = (
                each
                for each in world.logged_errors
                if not (each.exc_info and isinstance(each.exc_info[1], NoAnswer))
            )


def pass_days(world, days, *, unpaid=None):
    """Everyone but `unpaid` pays now and then."""
    last = world.today + timedelta(days)
    while world.today < last:
        day = min(world.today + _STRIDE, last)
        rounds = _rounds(world, day)
        day = min([day, *(read for _contract, read in rounds)])
        world.move_to(day)
        _office_opens(world, [each for each in rounds if each[1] == day])
        _routine(world, unpaid)


def _office_opens(world, rounds):
    clerk_requests.finish_request.do_all(world)
    # A result is posted on the morning that it comes, so no later step would find its file live.
    if world.chance(0.1):
        bank.run_debit_file_twice.do_all(world)
    bank.post_debit_results.do_all(world)
    bank.confirm_refund_file.do_all(world)
    _read_meters(world, rounds)
    days_work(world)


def _routine(world, unpaid):
    if world.chance(0.85):
        clerk_collections.post_letters.do_all(world)
    if world.today.day >= DEBITS_FROM_DAY and world.debit_month != month_of(world.today):
        world.debit_month = month_of(world.today)
        if world.chance(0.85):
            bank.write_debit_file.do_all(world)
    for contract in subjects.owing(world).exclude(pk=unpaid and unpaid.pk).order_by("pk"):
        if world.chance(0.06):
            customer.pay_exactly(world, contract)
    # Outages end by themselves, so that none lasts a whole story.
    world.mail.is_down &= world.chance(0.6)
    world.cards.is_down &= world.chance(0.7)


def _rounds(world, last):
    """The regular readings after today, up to `last`."""
    catalogue, months = stored_catalogue(), {month_of(world.today + DAY), month_of(last)}
    found = []
    for contract in subjects.supplied(world).order_by("pk"):
        calendar = catalogue.in_force(contract.plan, world.today).calendar.business
        days = (reading_date(month, READING_DAY, calendar) for month in sorted(months))
        found += [(contract, day) for day in days if world.today < day <= last]
    return found


def _read_meters(world, rounds):
    come = []
    for contract, day in rounds:
        fate = world.dice.choices(["read", "absent", "late", "skipped"], [83, 7, 7, 3])[0]
        if fate == "late":
            world.late_readings.append((contract.pk, day))
        elif fate != "skipped":
            come.append((contract.pk, day, fate == "absent"))
    _import_readings(world, come)


def _import_readings(world, readings):
    contracts, rows = subjects.supplied(world).in_bulk(), []
    for pk, day, is_absent in readings:
        contract = contracts.get(pk)
        if contract and day <= (contract.end_date or day):
            index = "" if is_absent else meters.index_on(contract, day)
            kind = ReadingKind.ABSENT if is_absent else ReadingKind.REGULAR
            row = {"supply_point": contract.premises.supply_point, "date": day}
            rows.append(row | {"value": index, "kind": kind.value})
    if rows:
        world.tell(f"    readings: {', '.join(map(_in_words, rows))}")
        try:
            world.command("import_readings", world.office.file(rows), "--skip-bad-rows")
        except Refusal as refusal:
            world.tell(f"    refused: {refusal}")


def _in_words(row):
    return f"{int(row['supply_point'][3:])}={row['value'] or 'absent'} ({row['date']:%m-%d})"


@operation(weight=5)
def a_day_passes(world):
    pass_days(world, 1)


@operation(weight=4)
def some_days_pass(world):
    pass_days(world, world.dice.randint(3, 14))


@operation(weight=0.3)
def nothing_runs_for_weeks(world):
    """The meters are read all the same, and billed when the system is back."""
    last = world.today + timedelta(world.pick(12, 26))
    world.late_readings += [(contract.pk, day) for contract, day in _rounds(world, last)]
    world.move_to(last)
    _catch_up(world)
    _office_opens(world, [])


def _catch_up(world):
    _import_readings(world, [(pk, day, False) for pk, day in world.late_readings])
    world.late_readings.clear()


@operation(when=lambda world: world.late_readings, weight=4)
def late_readings_come(world):
    _catch_up(world)
    days_work(world)


def days_to_next_round(world):
    months = (add_months(month_of(world.today), ahead) for ahead in (0, 1))
    # By then every retailer has had its first open day on or after the reading day.
    days = (month.replace(day=READING_DAY + 3) for month in months)
    return next(
        (day - world.today).days for day in days if day.replace(day=READING_DAY) > world.today
    )


@operation(lambda world: subjects.staying(world).exclude(readings__date=world.today), weight=0.3)
def a_meter_is_misread(world, contract):
    row = {"supply_point": contract.premises.supply_point, "date": world.today}
    value = meters.index_on(contract, world.today) + 900
    world.load("readings", [row | {"value": value, "kind": ReadingKind.REGULAR.value}])
    days_work(world)
