"""Holds a month's gas against the terms, and passes its heat to billing."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from billing.corrections.requesting import Why
from billing.prices.entering import enter_heat_value
from billing.prices.stored import plain
from contracts.editions import retailer_of, stored_catalogue
from contracts.terms.catalogue import Catalogue
from core.problems import Problem, gettext_noop
from safety.quality.models import GasSample
from safety.rules.combustion import burning_velocity, is_in_group, wobbe_index


class Test(NamedTuple):
    label: str
    measured: str
    required: str
    passed: bool


def judge(sample: GasSample, catalogue: Catalogue) -> list[Test]:
    edition = catalogue.in_force(sample.plan, sample.month)
    rule, heat = edition.quality, edition.plans[sample.plan].heat
    if rule is None:
        raise Problem(gettext_noop("This terms file has no [quality] section."))
    wobbe = wobbe_index(sample.mean_heat, sample.gravity)
    velocity = burning_velocity({name: Decimal(share) for name, share in sample.gases.items()})
    no_deduction = heat.standard * (100 - heat.tolerance_percent) / 100

    def within(label: str, value: Decimal, low: Decimal, high: Decimal | None = None) -> Test:
        return Test(
            label, f"{value:.2f}", f"{plain(low)}～{high or ''}", low <= value <= (high or value)
        )

    return [
        within(_("mean heat, MJ"), sample.mean_heat, no_deduction),
        within(_("lowest heat, MJ"), sample.lowest_heat, heat.minimum or Decimal(0)),
        within(_("lowest pressure, kPa"), sample.lowest_kpa, *rule.pressure_kpa),
        within(_("highest pressure, kPa"), sample.highest_kpa, *rule.pressure_kpa),
        within(_("Wobbe index"), wobbe, *rule.wobbe),
        within(_("Burning velocity"), velocity, *rule.velocity),
        Test(_("Gas group"), "", rule.group, is_in_group(wobbe, velocity, rule)),
    ]


def record_sample(plan: str, month: date, facts: dict[str, Any], why: Why) -> list[int]:
    """Entering a month again corrects it."""
    catalogue = stored_catalogue()
    retailer = retailer_of(catalogue.newest(plan))
    if facts["lowest_heat"] > facts["mean_heat"] or facts["lowest_kpa"] > facts["highest_kpa"]:
        raise Problem(gettext_noop("A lowest figure is above the mean or the highest."))
    sample = GasSample.objects.update_or_create(
        plan=plan, month=month, defaults=facts | {"retailer": retailer}
    )[0]
    judge(sample, catalogue)
    return enter_heat_value(retailer, plan, month, sample.mean_heat, why)
