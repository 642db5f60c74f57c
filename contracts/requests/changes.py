"""What a change of holder, plan or statement does to the contract."""

from datetime import date

from contracts.holders import hand_over
from contracts.models import Contract, Customer
from contracts.models.requests import (
    Request,
    State,
)
from contracts.requests.choices import contracting_of
from contracts.requests.states import move
from contracts.terms.contracting import Choice
from contracts.terms.edition import Edition
from core.bulk import reserve_ids
from core.problems import gettext_noop


def pass_to_newcomer(request: Request, on: date) -> None:
    (pk,) = reserve_ids(Customer, 1)
    details = {name: getattr(request, name) for name in ("name", "kana", "email", "phone")}
    customer = Customer.objects.create(
        pk=pk, number=Customer.own_number(pk), retailer=request.retailer, **details
    )
    hand_over(request.about, customer, on)
    request.effective_date = on


def withdraw_undecided(name_change: Request, user_id: int | None) -> None:
    """What the earlier holder had asked for is not the new one's wish."""
    undecided = name_change.about.requests.filter(state__in=(State.UNVERIFIED, State.WAITING))
    for other in undecided.exclude(pk=name_change.pk):
        move(other, State.WITHDRAWN, gettext_noop("The contract has a new holder."), user_id)


def after_lapse(edition: Edition, lapsed: list[str], choice: Choice) -> Choice:
    discounts = edition.plans[choice.plan].discounts
    return contracting_of(edition).after_lapse(choice, lapsed, discounts)


def join_statement(request: Request, on: date) -> None:
    sites = [request.about, *other_sites(request)]
    group = next((site.statement_group for site in sites if site.statement_group), request.pk)
    Contract.objects.filter(pk__in=[site.pk for site in sites]).update(statement_group=group)
    request.effective_date = on


def leave_statement(contract: Contract) -> None:
    Contract.objects.filter(pk=contract.pk).update(statement_group=None)


def other_sites(request: Request) -> list[Contract]:
    """The customer's own, and those that the same login holds in the same name."""
    contract = request.about
    customer = contract.customer
    theirs = customer.contracts.all() | Contract.objects.filter(
        customer__retailer=customer.retailer_id,
        customer__name=customer.name,
        customer__accesses__user__in=customer.accesses.values("user"),
    )
    others = theirs.filter(end_date=None).exclude(pk=contract.pk)
    if contract.statement_group:
        others = others.exclude(statement_group=contract.statement_group)
    return list(others.distinct())
