"""The change between two bills, in parts that add up to it exactly."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from billing.rating.steps import Kind
from contracts.terms.plans import TieredPlan
from core.money import round_half_up
from core.months import add_months, day_of_month


class Split(NamedTuple):
    usage: int
    days: int
    fuel: int
    subsidy: int
    discount: int
    # New terms, another plan, or the season's table.
    tariff: int
    # Deductions, late amounts and fees.
    other: int


LABELS = (
    _("Usage"),
    _("Days in the period"),
    _("Fuel prices"),
    _("Government subsidy"),
    _("Discount"),
    _("Price table"),
    _("Other amounts"),
)


class _Figures:
    def __init__(self, bill: Bill) -> None:
        self._steps = {each.kind: each for each in bill.steps}
        adjusted = (
            Kind.UNIT_PRICE if Kind.UNIT_PRICE in self._steps else Kind.UNIT_PRICE_WHOLE_TAXED
        )
        self.base = self.value(adjusted, "base_price")
        self.fuel = self.value(adjusted) - self.base
        self.subsidy = self.value(Kind.SUBSIDY, "subsidy")
        self.discount = self.value(Kind.DISCOUNTED, "discount")
        self.whole_basic = (
            self.value(Kind.BASIC_PRORATED, "basic")
            or self.value(Kind.BASIC)
            or self.value(Kind.BASIC_ADDED)
        )
        self.unprorated = (
            self.whole_basic - self.value(Kind.BASIC_PRORATED)
            if Kind.BASIC_PRORATED in self._steps
            else Decimal(0)
        )
        self.curtailed = self.value(Kind.CURTAILED, "discount")
        self.other = bill.total - self.value(Kind.SUBTOTAL) + self.discount
        self.scale = (
            self.value(Kind.TIER_SCALED, "month_days") or 1,
            self.value(Kind.TIER_SCALED, "chargeable") or 1,
        )

    def value(self, kind: Kind, name: str = "") -> Decimal:
        found = self._steps.get(kind)
        return Decimal((found.named_inputs[name] if name else found.result) if found else 0)


def split_change(before: Bill, now: Bill) -> Split:
    """Price changes count on this period's usage. Usage takes the rest, and the odd yen."""
    old, new = _Figures(before), _Figures(now)
    more_gas = Decimal(before.usage * (now.days - before.days)) / before.days
    basic, base = _at_earlier_table(before, now.usage, new, old)
    parts = [
        more_gas * (old.base + old.fuel - old.subsidy) + old.unprorated - new.unprorated,
        now.usage * (new.fuel - old.fuel),
        now.usage * (old.subsidy - new.subsidy),
        old.discount + old.curtailed - new.discount - new.curtailed,
        new.whole_basic - basic + now.usage * (new.base - base),
        new.other - old.other,
    ]
    rounded = [round_half_up(part, 1) for part in parts]
    return Split(now.total - before.total - sum(rounded), *rounded)


def _at_earlier_table(
    before: Bill, usage: int, new: _Figures, old: _Figures
) -> tuple[Decimal, Decimal]:
    plan = before.basis.terms.edition.plans[before.basis.plan]
    if not isinstance(plan, TieredPlan):
        return old.whole_basic, old.base
    month_days, days = new.scale
    tier = next(
        t
        for t in plan.table_for(before.end_date).tiers
        if t.up_to is None or usage * month_days <= t.up_to * days
    )
    return tier.basic, tier.unit_price


def earlier_bills(bill: Bill) -> tuple[Bill | None, Bill | None]:
    """The one before, and that of the same month last year."""
    earlier = (
        Bill.objects.periods()
        .filter(contract=bill.contract_id, holder=bill.holder_id, end_date__lt=bill.end_date)
        .order_by("-end_date")
        .select_related("basis__terms")
    )
    month = add_months(bill.month, -12)
    return earlier.first(), earlier.filter(end_date__range=(month, day_of_month(month, 31))).first()
