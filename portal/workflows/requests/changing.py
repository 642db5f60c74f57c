"""Carries out a change of holder, plan or statement."""

from datetime import date
from functools import partial

from django.db.models.functions import Now

from billing.bills.billing import bill_contracts
from billing.changes import plans
from billing.collections.models import Case
from billing.collections.withdrawing import close
from billing.corrections.requesting import Why
from billing.payments import methods
from contracts.models import Contract, Customer
from contracts.requests.models import Kind, Request
from contracts.terms.contracting import Choice
from contracts.terms.edition import Edition
from core.db import reserve_ids
from portal.workflows.requests.offers import contracting_of
from portal.workflows.requests.validity import other_sites


def change_name(request: Request, on: date) -> None:
    """The contract, its debts and its deposit go to a new customer record, and nothing else."""
    contract, (pk,) = request.holder, reserve_ids(Customer, 1)
    details = {name: getattr(request, name) for name in ("name", "kana", "email", "phone")}
    contract.customer = Customer.objects.create(
        pk=pk, number=Customer.own_number(pk), retailer=request.retailer, **details
    )
    contract.holders.filter(until_date=None).update(until_date=on)
    contract.holders.create(customer=contract.customer, since_date=on)
    Contract.objects.filter(pk=contract.pk).update(
        customer=pk, holder_since=Now(), statement_group=None
    )
    methods.use_slips(contract, on)
    # The warnings went to someone else, so the new holder gets their own.
    warned = contract.cases.filter(stage__in=(Case.Stage.NOTIFYING, Case.Stage.ORDERED))
    close(list(warned.values_list("pk", flat=True)), on)
    request.effective_date = on


def change_plan(request: Request, edition: Edition, on: date, why: Why) -> None:
    contract, rule = request.holder, contracting_of(edition)
    day = request.effective_date = request.date if request.kind == Kind.LAPSE else on
    assert day
    if request.kind == Kind.LAPSE:
        left = partial(_after_lapse, edition, request.conditions)
        plans.claw_back(contract, day, left, why)
        request.plan, request.discount = plans.chosen(contract, day)
    elif contract.stage == Contract.Stage.AWAITED:
        Contract.objects.filter(pk=contract.pk).update(**request.choice._asdict())
    else:
        if request.kind == Kind.CHECK_REFUSED:
            plan = plans.chosen(contract).plan
            request.plan = rule.fall_back.get(plan, plan)
        plans.change_plan(contract, request.choice, day, why)
    plans.bring_up_to_date([contract.pk], on)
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
