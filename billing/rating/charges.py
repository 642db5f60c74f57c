"""料金: the price of one period's gas."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.rating.capacity import basic_parts, curtailment_discounts, monthly_basic
from billing.rating.period import Period
from billing.rating.proration import Share, share_of_month
from billing.rating.steps import Kind, Step, step
from billing.rating.tariff import Tariff
from contracts.terms.edition import Edition
from contracts.terms.events import Closes
from contracts.terms.plans import Heat, Plan, PriceTable, Tier, TieredPlan, TimeOfUsePlan
from core.money import floor_sen, floor_yen
from core.problems import Problem, gettext_noop


class NotPriced(Problem):
    pass


class Charge(NamedTuple):
    tier: str
    unit_price: Decimal
    basic: Decimal
    yen: int
    tax: int
    steps: tuple[Step, ...]


def price_period(period: Period, tariff: Tariff, days_charged: int | None = None) -> Charge:
    """`days_charged` is for a period whose proration is already known."""
    plan = tariff.plan
    share = share_of_month(period, tariff.edition)
    if days_charged is not None:
        share = share._replace(days=days_charged, clause=tariff.edition.proration.clause)
    if isinstance(plan, TieredPlan):
        steps, table = list(share.steps), plan.table_for(period.end)
        if table.season:
            steps.append(step(Kind.SEASON, table.clause, table.season, tariff.month))
        tier = _tier(period.usage, share, table, steps)
        name, base_price, basic = tier.name, tier.unit_price, _basic(tier, share, table, steps)
    else:
        name, base_price = "", plan.unit_price
        basic, steps = _basic_for_capacity(period, share, plan, tariff.edition)
    unit_price, price_steps = tariff.unit_price(base_price, period.annual_volume)
    steps += price_steps
    volume_charge = unit_price * period.usage
    yen = floor_yen(basic + volume_charge)
    steps.append(step(Kind.VOLUME_CHARGE, plan.clause, volume_charge, unit_price, period.usage))
    steps.append(step(Kind.SUBTOTAL, plan.clause, yen, basic, volume_charge))
    if period.discount:
        yen = _discounted(yen, period.discount, plan, steps)
    if period.mean_heat is not None:
        yen = _less_low_heat(yen, volume_charge, period.mean_heat, plan.heat, steps)
    if tariff.earlier:
        yen = _split(yen, period, tariff.earlier, tariff.edition, steps)
    tax = tax_within(yen, tariff.tax_percent)
    steps.append(step(Kind.TAX, tariff.edition.tax.clause, tax, yen, tariff.tax_percent))
    return Charge(name, unit_price, basic, yen, tax, tuple(steps))


def tax_within(yen: int, percent: Decimal) -> int:
    """消費税等相当額 in an amount that includes it."""
    return int(yen * percent // (100 + percent))


def _tier(usage: int, share: Share, table: PriceTable, steps: list[Step]) -> Tier:
    # Cross-multiplied, so that the usage scaled to a month is never rounded.
    tier = next(
        tier
        for tier in table.tiers
        if tier.up_to is None or usage * share.month_days <= tier.up_to * share.days
    )
    if share.clause is None or not usage:
        steps.append(step(Kind.TIER, table.clause, tier.name, usage))
    elif share.days:
        scale = share.month_days, share.days
        steps.append(step(Kind.TIER_SCALED, share.clause, tier.name, usage, *scale))
    else:
        steps.append(step(Kind.TIER_TOP, share.clause, tier.name, usage))
    return tier


def _basic(tier: Tier, share: Share, table: PriceTable, steps: list[Step]) -> Decimal:
    whole = floor_sen(tier.basic)
    if share.clause is None:
        steps.append(step(Kind.BASIC, table.clause, whole))
        return whole
    return _prorated(whole, share, steps)


def _prorated(whole: Decimal, share: Share, steps: list[Step]) -> Decimal:
    if share.clause is None:
        return whole
    basic = floor_sen(whole * share.days / share.month_days)
    steps.append(
        step(Kind.BASIC_PRORATED, share.clause, basic, whole, share.days, share.month_days)
    )
    return basic


def _basic_for_capacity(
    period: Period, share: Share, plan: TimeOfUsePlan, edition: Edition
) -> tuple[Decimal, list[Step]]:
    capacity, rule = period.capacity, edition.time_of_use
    if capacity is None or rule is None:
        raise NotPriced(
            gettext_noop("%(plan)s needs the contracted hourly, daytime and night volumes."),
            plan=plan.name,
        )
    basic = monthly_basic(plan, capacity)
    parts = [*basic_parts(plan, capacity), step(Kind.BASIC_ADDED, plan.clause, basic)]
    if capacity.basic_paid:
        return Decimal("0.00"), [
            share.steps[0],
            *parts,
            step(Kind.BASIC_PAID, rule.whole_month_clause, 0, basic),
        ]
    if period.closes != Closes.REGULAR and not capacity.ended_by_us:
        steps = [share.steps[0], *parts, step(Kind.WHOLE_MONTH, rule.whole_month_clause, basic)]
        days = max(period.days, capacity.month_days)
        if months := capacity.unread_months:
            steps.append(step(Kind.UNREAD_MONTHS, plan.clause, basic * months, basic, months))
            basic, days = basic * (months + 1), capacity.month_days
    else:
        steps = [*share.steps, *parts]
        basic = _prorated(basic, share, steps)
        days = share.month_days if share.clause else period.days
    if discounts := list(curtailment_discounts(plan, capacity, days, rule.curtailment_clause)):
        off = min(sum((Decimal(each.result) for each in discounts), Decimal(0)), basic)
        steps += [
            *discounts,
            step(Kind.CURTAILED, rule.curtailment_clause, basic - off, basic, off),
        ]
        basic -= off
    return basic, steps


def _discounted(yen: int, code: str, plan: Plan, steps: list[Step]) -> int:
    plan.check_discount(code)
    rule = plan.discounts[code]
    if rule.percent is not None:
        off = floor_yen(yen * rule.percent / 100)
        steps.append(step(Kind.DISCOUNT_PERCENT, rule.clause, off, rule.name, yen, rule.percent))
    else:
        off = min(rule.yen or 0, yen)
        steps.append(step(Kind.DISCOUNT_FIXED, rule.clause, off, rule.name))
    if rule.cap is not None and off > rule.cap:
        off = rule.cap
        steps.append(step(Kind.DISCOUNT_CAP, rule.clause, off))
    steps.append(step(Kind.DISCOUNTED, rule.clause, yen - off, yen, off))
    return yen - off


def _less_low_heat(
    yen: int, volume_charge: Decimal, mean: Decimal, rule: Heat, steps: list[Step]
) -> int:
    if mean * 100 >= rule.standard * (100 - rule.tolerance_percent):
        return yen
    deduction = Fraction(volume_charge) * Fraction(rule.standard - mean) / Fraction(rule.standard)
    left = max(floor_yen(yen - deduction), 0)
    steps.append(step(Kind.LOW_HEAT, rule.clause, left, yen, volume_charge, rule.standard, mean))
    return left


def _split(yen: int, period: Period, earlier: Tariff, edition: Edition, steps: list[Step]) -> int:
    """The whole period is priced under each edition, and the two are weighted by their days."""
    discount = period.discount if period.discount in earlier.plan.discounts else ""
    old, clause = price_period(period._replace(discount=discount), earlier), edition.coverage.clause
    before = (edition.effective_date - period.start).days
    after = period.days - before
    weighted = (old.yen * before + yen * after) // period.days
    steps.append(step(Kind.EARLIER_TERMS, clause, old.yen, old.basic, old.unit_price, period.usage))
    steps.append(step(Kind.SPLIT, clause, weighted, old.yen, before, yen, after, period.days))
    return weighted
