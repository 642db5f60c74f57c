"""Overdue cases, from the letters to the stop, and what holds them back."""

import json
from datetime import timedelta

from billing.notices import giving
from billing.receivables.cases import Case, Pause
from tests.simulator import meters, privacy, subjects
from tests.simulator.operations.base import operation
from tests.simulator.operations.customer import transfer
from tests.simulator.subjects import where


@operation(when=lambda world: giving.to_print().exists())
def post_letters(world):
    printed = json.loads(world.task("print_notices", again="on").getvalue())
    privacy.check_letters(world, printed["letters"])
    world.task("mark_posted")


@operation(subjects.staying, weight=0.5)
def open_case_for_misuse(world, contract):
    terminate = "on" * (contract.plan.startswith("cde") and world.chance(0.5))
    world.task("open_case", contract, ground=Case.Ground.MISUSE, terminate=terminate)


def _others_of(world, debtor):
    return subjects.staying(world).filter(customer=debtor.customer_id).exclude(pk=debtor.pk)


def _debtors_with_another_contract(world):
    long_overdue = subjects.overdue(world).filter(open_items__ground_date__lte=world.today)
    return [debtor for debtor in long_overdue.order_by("pk") if _others_of(world, debtor)]


@operation(_debtors_with_another_contract, weight=2)
def open_case_for_another_contract(world, debtor):
    contract = _others_of(world, debtor).earliest("pk")
    world.task("open_case", contract, ground=Case.Ground.OTHER_CONTRACT, debtor=debtor.pk)


def ripe_cases(world):
    return Case.objects.filter(stage=Case.Stage.NOTIFYING, action_date__lte=world.today)


@operation(ripe_cases, weight=4)
def approve_case(world, case):
    world.task("approve_case", case)


@operation(where(Case, stage=Case.Stage.ORDERED), weight=5)
def carry_out_case(world, case):
    world.task("carry_out", case, index_0=meters.index_on(case.contract, world.today))


_WITHDRAWABLE = Case.Stage.NOTIFYING, Case.Stage.ORDERED, Case.Stage.STOPPED


@operation(where(Case, stage__in=_WITHDRAWABLE), weight=0.7)
def withdraw_case(world, case):
    world.task("withdraw_case", case)


@operation(where(Case, stage=Case.Stage.RESUMING), weight=5)
def resume_supply(world, case):
    world.task("resume", case, index_0=meters.index_on(case.contract, world.today))


@operation(subjects.overdue, weight=0.7)
def agree_later_date(world, contract):
    world.task("later_date", contract, until=world.today + timedelta(world.pick(7, 30)))


@operation(subjects.overdue, weight=0.8)
def agree_instalments(world, contract):
    world.task("instalments", contract, count=3, first=world.today + timedelta(days=7))


@operation(where(Pause, kind=Pause.Kind.INSTALMENTS, ended_date=None), weight=3)
def pay_an_instalment(world, pause):
    _day, amount = pause.schedule[0]
    world.task("take_payment", pause.contract, amount=amount, date=world.today)


@operation(subjects.staying, weight=0.4)
def protect_household(world, contract):
    world.task("protect", contract)


@operation(subjects.overdue, weight=0.8)
def hand_to_agency(world, contract):
    world.task("hand_to_agency", contract, fee=550 if contract.plan.startswith("tobu-") else "")


def _with_agency(world):
    return subjects.owing(world).filter(pauses__kind=Pause.Kind.AGENCY, pauses__ended_date=None)


@operation(_with_agency, weight=3)
def pay_the_agency(world, contract):
    if world.chance(0.5):
        transfer(world, contract.premises.supply_point, contract.balance, via_agency="1")
    else:
        paid = {"amount": contract.balance, "date": world.today}
        world.task("take_payment", contract, via_agency="on", **paid)


@operation(where(Pause, ended_date=None), weight=1.5)
def end_pause(world, pause):
    world.task("end_pause", pause)
