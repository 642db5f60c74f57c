"""燃焼性: the Wobbe index and burning velocity, by the table that all the terms append."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from contracts.terms.safety import Quality
from core.problems import Problem, gettext_noop


class Fuel(NamedTuple):
    velocity: Decimal
    weight: Decimal
    correction: Decimal


FUELS = {
    name: Fuel(*map(Decimal, figures.split()))
    for name, figures in {
        "hydrogen": "282 1.00 1.33",
        "carbon_monoxide": "100 0.781 1.00",
        "methane": "36 8.72 2.00",
        "ethane": "41 16.6 4.55",
        "ethylene": "66 11.0 4.00",
        "propane": "41 24.6 4.55",
        "propylene": "47 21.8 4.55",
        "butane": "38 32.7 5.56",
        "butene": "47 28.5 4.55",
        "other_hydrocarbons": "40 38.3 4.55",
    }.items()
}
# Per cent by volume, by gas.
Composition = Mapping[str, Decimal]


def wobbe_index(heat: Decimal, gravity: Decimal) -> Decimal:
    return heat / gravity.sqrt()


def burning_velocity(gases: Composition) -> Decimal:
    """MCP."""
    fuels = [(FUELS[name], share) for name, share in gases.items() if name in FUELS and share]
    co2, n2, o2 = (gases.get(name, Decimal(0)) for name in ("carbon_dioxide", "nitrogen", "oxygen"))
    without_air = 100 - Decimal("4.77") * o2
    if abs(sum(gases.values(), Decimal(0)) - 100) > 1 or not fuels or without_air <= 0:
        raise Problem(gettext_noop("The gases must add up to 100 per cent, and be able to burn."))
    inert = (n2 - Decimal("3.77") * o2) / without_air
    damping = Decimal(sum(share for _fuel, share in fuels)) / sum(
        f.correction * a for f, a in fuels
    )
    damping *= Decimal("2.5") * co2 / without_air + inert + inert**2
    mean = Decimal(sum(f.velocity * f.weight * a for f, a in fuels)) / sum(
        f.weight * a for f, a in fuels
    )
    return mean * (1 - damping)


def is_in_group(wobbe: Decimal, velocity: Decimal, rule: Quality) -> bool:
    return (
        rule.wobbe[0] <= wobbe <= rule.wobbe[1] and rule.velocity[0] <= velocity <= rule.velocity[1]
    )
