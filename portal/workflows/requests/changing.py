"""Carries out a change of holder, plan or statement."""

from datetime import date
from functools import partial

from billing.collections import deposits
from billing.notices import giving
from billing.notices.models import Notice
from billing.payments import methods
from billing.prices import plan_changes
from billing.receivables.case_review import open_cases, review_cases
from billing.receivables.cases import Pause
from billing.receivables.inheritance import tell_of_balance
from billing.runs.billing import bill_contracts
from contracts.holders import hand_over
from contracts.models import Contract, Customer
from contracts.models.requests import Kind, Request
from contracts.requests.validity import other_sites
from contracts.terms.contracting import Choice
from contracts.terms.edition import Edition
from core.db import reserve_ids
from core.reasons import Why
from portal.workflows.requests.offers import contracting_of
from safety.visits.orders import follow_cases

_DEMANDS = *Notice.ASKING_AGAIN, Notice.Kind.DEPOSIT_REQUEST


def change_name(request: Request, on: date) -> None:
    """The contract, its debts and its deposit go to a new customer record, and nothing else."""
    contract, (pk,) = request.holder, reserve_ids(Customer, 1)
    details = {name: getattr(request, name) for name in ("name", "kana", "email", "phone")}
    customer = Customer.objects.create(
        pk=pk, number=Customer.own_number(pk), retailer=request.retailer, **details
    )
    hand_over(contract, customer, on)
    methods.use_slips(contract, on)
    deposits.pass_on(contract, on)
    contract.pauses.filter(kind__in=Pause.PERSONAL, ended_date=None).update(ended_date=on)
    # The warnings went to someone else, so the new holder gets their own.
    debtors = open_cases().filter(contract=contract).values_list("debtor", flat=True)
    review_cases([contract.pk, *debtors], on)
    giving.withdraw(giving.unsent().filter(contract=contract, kind__in=_DEMANDS))
    follow_cases(on)
    tell_of_balance(contract.pk, on)
    request.effective_date = on


def change_plan(request: Request, edition: Edition, on: date, why: Why) -> None:
    contract, rule = request.holder, contracting_of(edition)
    day = request.effective_date = request.date if request.kind == Kind.LAPSE else on
    assert day
    if request.kind == Kind.LAPSE:
        left = partial(_after_lapse, edition, request.conditions)
        plan_changes.claw_back(contract, day, left, why)
        request.plan, request.discount = plan_changes.chosen(contract, day)
    elif contract.stage == Contract.Stage.AWAITED:
        Contract.objects.filter(pk=contract.pk).update(**request.choice._asdict())
    else:
        if request.kind == Kind.CHECK_REFUSED:
            plan = plan_changes.chosen(contract).plan
            request.plan = rule.fall_back.get(plan, plan)
        plan_changes.change_plan(contract, request.choice, day, why)
    plan_changes.bring_up_to_date([contract.pk], on)
    bill_contracts([contract.pk], on=on)


def _after_lapse(edition: Edition, lapsed: list[str], choice: Choice) -> Choice:
    discounts = edition.plans[choice.plan].discounts
    return contracting_of(edition).after_lapse(choice, lapsed, discounts)


def join_statement(request: Request, on: date) -> None:
    sites = [request.holder, *other_sites(request)]
    group = next((site.statement_group for site in sites if site.statement_group), request.pk)
    Contract.objects.filter(pk__in=[site.pk for site in sites]).update(statement_group=group)
    request.effective_date = on


def leave_statement(contract: Contract) -> None:
    Contract.objects.filter(pk=contract.pk).update(statement_group=None)
