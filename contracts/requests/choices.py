"""The terms that a request falls under, and the plans that they offer."""

from datetime import date

from contracts.editions import stored_catalogue
from contracts.models import Contract
from contracts.models.requests import Request
from contracts.terms.contracting import Choice, Contracting
from contracts.terms.edition import Edition
from contracts.terms.plans import TieredPlan
from core.problems import Problem, gettext_noop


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
