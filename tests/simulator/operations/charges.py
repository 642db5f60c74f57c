"""What is owed for something other than a household's gas: tests, works, compensation, debts."""

from datetime import timedelta
from uuid import uuid4

from billing.books.bills import Bill
from billing.books.compensation import Compensation
from billing.facts.contract_years import ContractYear
from billing.receivables.ways_to_pay import unsettled
from core.months import add_months
from safety.visits.checklists import checklist
from safety.visits.models import Visit
from safety.works.models import Job
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where


@operation(subjects.staying, weight=0.7)
def have_a_test_done_for_a_fee(world, contract):
    asked = {"subject": "appliance", "confirm": ""}
    world.submit(world.holder(contract), "/safety/test/", contract, **asked)
    test = contract.tests.latest("pk")
    Visit.objects.filter(pk=test.visit_id).update(worker=world.worker_id)
    ticked = list(checklist(test.visit.purpose))
    world.report(test.visit, key=uuid4(), outcome="done", checklist=ticked)
    world.task("give_result", test, result="sound")


def _unpaid_fees(world):
    owed = unsettled(subjects.owing(world).values_list("pk", flat=True), world.today)
    return Bill.objects.filter(pk__in=[each.owed.bill_id for each in owed if each.owed.is_fee])


@operation(_unpaid_fees, weight=0.7)
def pay_a_fee_with_its_slip(world, bill):
    world.task("take_payment", bill.contract, amount=bill.total, date=world.today, fee_bill=bill.pk)


@operation(lambda world: subjects.contracts(world).exclude(stage="awaited"), weight=0.3)
def bring_in_a_balance(world, contract):
    row = {"supply_point": contract.premises.supply_point, "start_date": contract.start_date}
    day = world.today - timedelta(days=world.pick(5, 70))
    world.load(
        "balances", [row | {"kind": world.pick("debt", "credit"), "date": day, "amount": 3000}]
    )


@operation(where(ContractYear, ended_month=None, contract__end_date=None), weight=0.5)
def end_a_time_of_use_year(world, year):
    month = max(add_months(world.today, -1), year.first_month)
    world.task("end_year", year, month=f"{month:%Y-%m}", ground="choice")


@operation(where(ContractYear, ended_month=None, contract__end_date=None), weight=0.3)
def record_curtailment(world, year):
    day = max(world.today - timedelta(days=20), year.contract.start_date)
    world.task("curtailment", year.contract, day=day, hours=12, volume=15)


@operation(where(Compensation, decided_date=None), weight=3)
def decide_compensation(world, proposal):
    world.task("decide_compensation", proposal, amount=abs(proposal.proposed))


@operation(where(Compensation, amount__gt=1000))
def return_compensation(world, charge):
    world.task("return_compensation", charge, amount=1000)


@operation(lambda world: subjects.staying(world).filter(plan__startswith="tobu-"), weight=0.3)
def order_works(world, contract):
    holder, applied = world.holder(contract), {"work": "new_supply", "description": "見本の工事"}
    world.submit(holder, "/works/", contract, confirm="", **applied)
    job = contract.jobs.latest("pk")
    world.task("size_meter", job, kilowatts="45", kpa=2)
    world.task("share_main", job, cost=300_000)
    world.task("send_estimate", job, timing="instalments")
    world.submit(holder, f"/works/{job.pk}/", total=Job.objects.get(pk=job.pk).total)


@operation(where(Job, state=Job.State.ORDERED, timing="instalments"))
def pay_for_works_and_have_them_done(world, job):
    world.task("pay_for_works", job, amount=job.owed, date=world.today)
    world.task("start_works", job)
    world.task("record_tightness", job, passed="on")
    world.task("hand_over", job)
    if world.chance(0.5):
        world.task("settle_works", job, kind="settlement", amount=-1000)
        world.task("pay_back_works", job, amount=1100, date=world.today)
