"""The plans that can be applied for, and what they would cost."""

from datetime import date, timedelta
from typing import NamedTuple

from billing.facts.tariffs import stored_tariffs
from billing.rating.quotes import QuoteRequest, quote
from billing.rating.tariff import Tariffs
from contracts.editions import stored_catalogue
from contracts.models import Contract, Retailer
from contracts.models.requests import Request
from contracts.terms.areas import Reach
from contracts.terms.contracting import Choice, Condition, Contracting
from contracts.terms.edition import Edition
from contracts.terms.plans import TieredPlan
from core.problems import Problem, gettext_noop


class Offer(NamedTuple):
    retailer: Retailer
    edition: Edition
    choice: Choice
    # For an ordinary month. None while this month's fuel prices are missing.
    estimate: int | None

    @property
    def code(self) -> str:
        return ":".join(self.choice)

    @property
    def name(self) -> str:
        return choice_name(self.edition, self.choice)

    @property
    def conditions(self) -> dict[str, Condition]:
        return contracting_of(self.edition).needs(self.choice)


def contracting_of(edition: Edition) -> Contracting:
    if edition.contracting is None:
        raise Problem(
            gettext_noop("%(title)s has no [contracting] section, so this cannot be asked for."),
            title=edition.title,
        )
    return edition.contracting


def edition_for(request: Request, on: date) -> Edition:
    return stored_catalogue().in_force(request.plan_code, on)


def choice_name(edition: Edition, choice: Choice) -> str:
    plan = edition.plans[choice.plan]
    discount = plan.discounts.get(choice.discount)
    return f"{plan.name}（{discount.name}）" if discount else plan.name


def choices_within(edition: Edition, contract: Contract) -> dict[Choice, str]:
    """What a contract could change to, by name. A plan for another region is left out."""
    rule, address = edition.contracting, contract.premises.address
    return {
        choice: choice_name(edition, choice)
        for code, plan in edition.plans.items()
        if rule and isinstance(plan, TieredPlan)
        if code == contract.plan or rule.area_at(code, address) or not _has_own_area(rule, code)
        for choice in (Choice(code, discount) for discount in ("", *plan.discounts))
    }


def _has_own_area(rule: Contracting, plan: str) -> bool:
    return any(plan in area.plans for area in rule.areas)


def monthly_charge(choice: Choice, usage: int, on: date, tariffs: Tariffs) -> int:
    month = QuoteRequest(choice.plan, on - timedelta(29), on, usage, discount=choice.discount)
    return quote(month, tariffs).charge.yen


def offers(on: date, usage: int, place: str | None = None) -> list[Offer]:
    """Those of this installation's retailers. `place` may be only the start of an address."""
    tariffs = stored_tariffs()
    retailers = {retailer.code: retailer for retailer in Retailer.objects.all()}
    found = []
    for code in tariffs.catalogue.plan_codes:
        edition = tariffs.catalogue.in_force(code, on)
        plan, retailer = edition.plans[code], retailers.get(edition.retailer.code)
        if retailer and isinstance(plan, TieredPlan) and _may_serve(edition, code, place):
            for choice in (Choice(code, discount) for discount in ("", *plan.discounts)):
                found.append(
                    Offer(retailer, edition, choice, _estimate(choice, usage, on, tariffs))
                )
    return found


def _may_serve(edition: Edition, plan: str, place: str | None) -> bool:
    """By the city alone: a postcode's town may straddle the boundary."""
    rule = edition.contracting
    if rule is None or place is None:
        return rule is not None
    return bool(rule.area_at(plan, place)) or rule.reach(plan, place) is not Reach.OUTSIDE


def _estimate(choice: Choice, usage: int, on: date, tariffs: Tariffs) -> int | None:
    try:
        return monthly_charge(choice, usage, on, tariffs)
    except Problem:
        return None
