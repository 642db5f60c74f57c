"""What reaches many contracts at once: disasters, outages and new terms."""

from datetime import timedelta

from billing.facts.announcements import Announcement
from billing.facts.readings import Interruption
from billing.runs.holds import Hold
from billing.usage.facts import Reason
from core.months import add_months, month_of
from safety.incidents.models import Outage
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where
from tests.terms import altered


def _around(contract):
    return {"retailer": contract.customer.retailer_id, "postcodes": contract.premises.postcode}


@operation(subjects.overdue, weight=0.3)
def defer_disaster_area(world, contract):
    world.task("defer_area", until=world.today + timedelta(days=30), **_around(contract))


@operation(where(Hold, closed_date=None, reason=Reason.MISSING_READING))
def settle_disaster_area(world, hold):
    world.task("settle_area", end=hold.date, yardstick="three_months", **_around(hold.contract))


@operation(where(Interruption), weight=0.2)
def withdraw_interruption(world, interruption):
    world.task("withdraw_interruption", interruption)


@operation(subjects.staying, weight=0.2)
def begin_outage(world, contract):
    world.task("announce_outage", day=world.today, expected="終日", **_around(contract))
    world.task("begin_outage", Outage.objects.latest("pk"), day=world.today)


@operation(where(Outage, state=Outage.State.OFF), weight=2)
def restore_supply(world, outage):
    world.task("restore_supply", outage, day=world.today)


@operation(when=lambda world: not Announcement.objects.exists(), weight=0.5)
def schedule_dearer_terms(world):
    first = month_of(add_months(world.today, 2))
    source = altered().replace("general-2026-01", f"general-{first:%Y-%m}")
    source = source.replace("2026-01-01", str(first)).replace("206.98", "216.98")
    world.task("schedule_edition", source=source)


def _coming(world):
    return Announcement.objects.filter(effective_date__gt=world.today, withdrawn_date=None)


@operation(_coming)
def withdraw_new_terms(world, announcement):
    world.task("withdraw_edition", announcement)
