"""Interruptions of a house, a set or an area, and works that change on their way."""

from datetime import timedelta
from decimal import Decimal

from billing.facts.readings import Interruption
from billing.notices.models import Notice
from contracts.models import Premises
from safety.incidents.models import Outage
from safety.works.models import Job
from safety.works.waiting import overpaid
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where

State = Job.State
# Each retailer's share of a main, in yen for each m³ an hour of meter.
_ALLOWANCES = {"tobu": 61_700, "miyazaki": 41_600}


def _some_of_the_street(world, contract):
    retailer, place = contract.customer.retailer_id, contract.premises
    if world.chance(0.25):
        return {"retailer": retailer, "postcodes": place.postcode}
    others = Premises.objects.filter(contracts__customer__retailer=retailer).order_by("pk")
    points = {place.supply_point}
    if world.chance(0.5):
        points |= {each.supply_point for each in others if world.chance(0.5)}
    return {"retailer": retailer, "supply_points": " ".join(sorted(points))}


def _some_days(world):
    """Up to five weeks back, so that they often cross a reading or a move."""
    first = world.today - timedelta(days=world.pick(-3, 0, 2, 10, 20, 35))
    last = first + timedelta(days=world.pick(1, 3, 12, 33))
    return {"stopped_date": first, "restored_date": "" if world.chance(0.15) else last}


@operation(subjects.contracts, weight=0.5)
def interrupt_supply(world, contract):
    world.task("interruption", **_some_of_the_street(world, contract), **_some_days(world))


@operation(where(Interruption), weight=0.3)
def change_interruption(world, interruption):
    contract = interruption.area.contracts().order_by("pk").first()
    if contract:
        area = _some_of_the_street(world, contract)
        world.task("change_interruption", interruption, **area, **_some_days(world))


@operation(subjects.supplied, weight=0.2)
def announce_outage(world, contract):
    day, kind = world.today + timedelta(days=world.pick(0, 4)), world.pick("stop", "stop", "limit")
    world.task("announce_outage", day=day, kind=kind, **_some_of_the_street(world, contract))


@operation(where(Outage, state=Outage.State.PLANNED))
def begin_or_call_off_outage(world, outage):
    if outage.date <= world.today and world.chance(0.7):
        world.task("begin_outage", outage, day=world.pick(outage.date, world.today))
    else:
        world.task("call_off_outage", outage)


def _with_works(world):
    return subjects.staying(world).filter(plan__regex="^(tobu|miyazaki)-")


def _check_main(job):
    """Until works start, the contributions add up to the cost less every allowance."""
    sharers = list(Job.objects.filter(main=job.main_id or 0).exclude(state__in=Job.OFF))
    if sharers and all(j.state in (State.APPLIED, State.ESTIMATED, State.ORDERED) for j in sharers):
        meters = sum(max(each.meter_size, Decimal("2.5")) for each in sharers)
        excess = max(sharers[0].main.cost - meters * _ALLOWANCES[job.plan.split("-")[0]], 0)
        shares = sum(each.lines.get(kind="contribution").amount for each in sharers)
        assert shares == excess, f"The contributions come to {shares}, and not {excess}"


@operation(_with_works, weight=0.3)
def estimate_works(world, contract):
    wanted = f"見本の工事{world.serial()}"
    world.task("enter_customers_works", contract, work="new_supply", description=wanted)
    job = contract.jobs.latest("pk")
    world.task("size_meter", job, kilowatts="45", kpa=2)
    world.task("add_amount", job, kind="designed", what="内管", amount=world.pick(20_005, 80_000))
    others = Job.objects.filter(state=State.APPLIED, retailer=job.retailer_id).exclude(pk=job.pk)
    shared = list(others.exclude(meter_size=None).values_list("pk", flat=True))
    world.task("share_main", job, cost=world.pick(500_000, 900_001), others=shared)
    _check_main(Job.objects.get(pk=job.pk))


@operation(where(Job, state__in=(State.APPLIED, State.ESTIMATED, State.ORDERED)))
def resize_works(world, job):
    if job.state != State.APPLIED:
        world.task("revise_estimate", job)
    world.task("size_meter", job, kilowatts=world.pick("20", "45", "70", "120"), kpa=2)
    _check_main(job)


@operation(where(Job, state=State.APPLIED))
def send_and_order_works(world, job):
    world.task("send_estimate", job, timing="before_completion")
    world.task("order_works", job, amount=job.total)
    if job.owed > 0:
        yesterday = world.today - timedelta(days=1)
        world.task("pay_for_works", job, amount=world.pick(job.owed, job.owed, 1), date=yesterday)


@operation(where(Job, state__in=(State.ORDERED, State.TESTED)))
def finish_works(world, job):
    if job.owed > 0:
        world.task("pay_for_works", job, amount=job.owed, date=world.today - timedelta(days=1))
    if job.state == State.ORDERED:
        world.task("start_works", job)
        world.task("record_tightness", job, passed="on")
    world.task("hand_over", job)


def _check_return_invoice(job):
    told = Notice.objects.filter(path=f"/works/{job.pk}/").latest("pk")
    assert "適格返還請求書" in told.words["ja"][0], f"{job} fell with no return invoice"
    assert told.holder_id == job.holder_id, f"The return invoice of {job} went to another holder"


@operation(where(Job, state=State.HANDED_OVER), weight=0.5)
def settle_works(world, job):
    amount = world.pick(-15_003, -1006, 4007)
    world.task("settle_works", job, kind="settlement", amount=amount)
    if amount < 0:
        _check_return_invoice(job)


@operation(where(Job, state__in=(State.APPLIED, State.ESTIMATED, State.ORDERED)), weight=0.3)
def call_off_works(world, job):
    world.task("end_works", job, state="withdrawn")
    _check_main(job)
    if job.paid:
        _check_return_invoice(job)


@operation(lambda world: overpaid())
def pay_back_works(world, job):
    world.task("pay_back_works", job, amount=-job.owed, date=world.today)
