"""Why another system's charge may differ from ours: the first guess that gives its figure."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from billing.rating.charges import price_period
from billing.rating.fuel import PriceChange
from billing.rating.period import Period
from billing.rating.steps import Kind, Step
from billing.rating.tariff import Tariff, Tariffs
from contracts.terms.events import Opens
from core.months import add_months
from core.problems import Problem
from core.wording import cubic_metres, year_month


def period_in(steps: Sequence[Step], tariff: Tariff, **facts: Any) -> Period:
    """What a bill was priced on, read back from its working."""
    found = {each.kind: each for each in steps}
    inputs = {kind: each.named_inputs for kind, each in found.items()}
    grounds = {ground.clause: opens for opens, ground in tariff.edition.proration.opens.items()}
    prorated = found.get(Kind.PRORATED)
    name = (inputs.get(Kind.DISCOUNT_PERCENT) or inputs.get(Kind.DISCOUNT_FIXED) or {}).get("name")
    start, end = (date.fromisoformat(str(day)) for day in found[Kind.DAYS].inputs)
    return Period(
        start,
        end,
        usage=int(inputs[Kind.VOLUME_CHARGE]["volume"]),
        opens=grounds.get(prorated.clause if prorated else "", Opens.REGULAR),
        retailer_delay=Kind.RETAILER_DELAY in found,
        interrupted_days=int(inputs.get(Kind.INTERRUPTED, {}).get("interrupted", 0)),
        discount=next(
            (code for code, each in tariff.plan.discounts.items() if each.name == name), ""
        ),
        mean_heat=Decimal(inputs[Kind.LOW_HEAT]["mean"]) if Kind.LOW_HEAT in found else None,
        **facts,
    )


def likely_cause(
    theirs: int,
    their_usage: int | None,
    total: int,
    period: Period,
    tariff: Tariff,
    tariffs: Tariffs,
) -> str:
    try:
        ours = price_period(period, tariff)
    except Problem:
        return _("No single cause explains it.")
    if their_usage not in (None, period.usage):
        return _("Their usage is %(volume)s.") % {"volume": cubic_metres(their_usage or 0)}
    plain = {
        ours.yen + 1: _("They round differently."),
        ours.yen - 1: _("They round differently."),
        ours.yen - ours.tax: _("Their figure is before tax."),
        total: _("Their figure includes late amounts or fees."),
    }
    if theirs in plain:
        return plain[theirs]
    for cause, other_period, other_tariff in _guesses(period, tariff, tariffs):
        if price_period(other_period, other_tariff).yen == theirs:
            return cause
    return _("No single cause explains it.")


def _guesses(
    period: Period, tariff: Tariff, tariffs: Tariffs
) -> Iterator[tuple[str, Period, Tariff]]:
    yield _("They left out the subsidy."), period, replace(tariff, subsidy=None)
    yield _("They left out the discount."), period._replace(discount=""), tariff
    for code, discount in tariff.plan.discounts.items():
        yield (
            _("They gave this discount: %(name)s.") % {"name": discount.name},
            period._replace(discount=code),
            tariff,
        )
    yield _("They left out the low-heat deduction."), period._replace(mean_heat=None), tariff
    yield _("They left out the interruption."), period._replace(interrupted_days=0), tariff
    whole = period._replace(start=period.end - timedelta(tariff.edition.proration.month_days - 1))
    yield _("They charged a whole month."), whole, tariff
    yield (
        _("They left out the fuel adjustment."),
        period,
        replace(tariff, change=PriceChange(0, ())),
    )
    for months in -1, 1:
        with suppress(Problem):
            other = tariffs.under(tariff.edition, tariff.plan_code, add_months(period.end, months))
            cause = _("They used the fuel prices for %(month)s.") % {
                "month": year_month(other.month)
            }
            yield cause, period, replace(tariff, change=other.change)
    for days in -1, 1:
        if period.days > 1:
            yield (
                _("They count the days differently."),
                period._replace(start=period.start + timedelta(days)),
                tariff,
            )
    for usage in sorted(
        range(max(period.usage - 50, 0), period.usage + 51), key=lambda m3: abs(m3 - period.usage)
    ):
        yield (
            _("Their usage is %(volume)s.") % {"volume": cubic_metres(usage)},
            period._replace(usage=usage),
            tariff,
        )
