"""The community supplier's prices and terms, entered and put right."""

from datetime import timedelta
from decimal import Decimal

from billing.books.bills import Bill
from billing.facts.announcements import Announcement
from billing.runs.holds import Hold
from billing.usage.facts import Reason
from contracts.editions import stored_catalogue, unconfirmed_editions
from contracts.models import TermsFile
from contracts.models.requests import Kind
from core.months import add_months, month_of
from tests.simulator import community, subjects
from tests.simulator.community import DANCHI, DANCHI_SHOP
from tests.simulator.operations import calendar, clerk_requests
from tests.simulator.operations.base import operation
from tests.simulator.operations.customer import ask
from tests.simulator.subjects import where


def _yen(world):
    return world.pick(Decimal("-8.5"), Decimal("3.2567"), 12)


@operation(weight=0.5)
def import_next_months_adjustment(world):
    month = add_months(month_of(world.today), 1)
    world.load("adjustments", [{"plan": DANCHI, "month": month, "adjustment": _yen(world)}])


@operation(where(Hold, closed_date=None, reason=Reason.MISSING_ADJUSTMENT), weight=5)
def enter_missing_adjustment(world, hold):
    which = {key: hold.evidence[key] for key in ("plan", "month", "terms_date")}
    world.task("adjustment", yen=_yen(world), **which)


@operation(lambda world: Bill.objects.periods().filter(basis__plan=DANCHI), weight=0.4)
def correct_adjustment(world, bill):
    world.task("adjustment", plan=DANCHI, month=f"{bill.month:%Y-%m}", yen=_yen(world))


@operation(lambda world: subjects.supplied(world).filter(plan=DANCHI_SHOP), weight=0.4)
def change_hourly_volume(world, contract):
    since = world.today - timedelta(world.pick(0, 45, 400))
    world.task("hourly_volume", contract, since=since, max_hourly=world.pick(4, 10, 16))


@operation(where(Hold, closed_date=None, reason=Reason.NO_HOURLY_VOLUME), weight=5)
def enter_missing_hourly_volume(world, hold):
    world.task("hourly_volume", hold.contract, since=hold.contract.start_date, max_hourly=6)


@operation(lambda world: subjects.staying(world).filter(plan__startswith="danchi"), weight=0.5)
def choose_another_tariff(world, contract):
    offer = world.pick(f"{DANCHI}:", f"{DANCHI}:new", f"{DANCHI}:set", f"{DANCHI_SHOP}:")
    ask(world, contract, Kind.PLAN_CHANGE, offer=offer)
    clerk_requests.accept_request(world, clerk_requests.latest_request())


@operation(lambda world: subjects.staying(world).filter(plan=DANCHI), weight=0.3)
def open_a_shop_and_give_no_hourly_volume(world, contract):
    """The new tariff begins at the next reading, and its first bill is held a month later."""
    ask(world, contract, Kind.PLAN_CHANGE, offer=f"{DANCHI_SHOP}:")
    clerk_requests.accept_request(world, clerk_requests.latest_request())
    calendar.pass_days(world, calendar.days_to_next_round(world) + 32)
    enter_missing_hourly_volume.do_all(world)


def _correction(world):
    now, serial = stored_catalogue().in_force(DANCHI, world.today), world.serial()
    keys = {"effective_date": now.effective_date, "revision": now.revision + 1}
    coverage = {"changeover": now.coverage.changeover}
    return community.rise(world.pick(-50, 50), id=f"danchi-{serial}", coverage=coverage, **keys)


@operation(weight=0.2)
def load_corrected_terms(world):
    world.task("load_edition", source=_correction(world))


@operation(weight=0.15)
def import_terms_and_leave_them_unconfirmed(world):
    world.command("import_terms", world.office.file(_correction(world)))


@operation(lambda world: TermsFile.objects.filter(name__in=unconfirmed_editions()), weight=3)
def confirm_standard_rules(world, file):
    world.task("confirm_rules", file, agreed="on")


@operation(weight=0.2)
def schedule_a_rise(world):
    keys = {
        "id": f"danchi-{world.serial()}",
        "effective_date": world.today + timedelta(world.pick(12, 25)),
        "coverage": {"changeover": world.pick("last_day", "next_reading", "split")},
    }
    world.task("schedule_edition", source=community.rise(110, **keys))


def _coming(world):
    return Announcement.objects.filter(withdrawn_date=None, effective_date__gt=world.today)


@operation(_coming, weight=0.3)
def withdraw_a_rise(world, announcement):
    world.task("withdraw_edition", announcement)
