"""Holds a period whose usage or length cannot be believed, until staff accept it."""

from collections.abc import Sequence

from django.conf import settings

from billing.rating.steps import Kind
from billing.runs.accounts import Account
from billing.runs.loading import load_history, load_premises_past
from billing.usage.facts import Held, Measured, Reason
from billing.usage.periods import Measurement
from billing.usage.plausibility import LONGEST_FIRST_PERIOD, Known, Limits, Past, Source, doubt
from core.problems import Problem, gettext_noop

_TOO_HIGH = {
    Source.HISTORY: gettext_noop(
        "The reading of %(date)s gives %(usage)s m³, where history predicts %(predicted)s m³."
    ),
    Source.PREVIOUS_USAGE: gettext_noop(
        "The usage to %(date)s is %(usage)s m³, where the month before the contract began"
        " predicts %(predicted)s m³."
    ),
    Source.PREMISES: gettext_noop(
        "The usage to %(date)s is %(usage)s m³, where earlier contracts at the premises"
        " predict %(predicted)s m³."
    ),
    Source.ANNUAL_VOLUME: gettext_noop(
        "The usage to %(date)s is %(usage)s m³, where the contracted annual volume"
        " predicts %(predicted)s m³."
    ),
    Source.CEILING: gettext_noop(
        "The usage to %(date)s is %(usage)s m³. With nothing to compare it with,"
        " more than %(predicted)s m³ must be checked."
    ),
}


def hold_the_unbelievable(accounts: Sequence[Account], results: list[Measurement]) -> None:
    """Cuts each of `results` short at its first such period."""
    limits = Limits(
        settings.HIGH_USAGE_TIMES, settings.HIGH_USAGE_MARGIN, settings.HIGH_USAGE_CEILING
    )
    least = limits.least
    doubtful = sorted(
        {
            n
            for n, result in enumerate(results)
            for period in result.periods
            if (period.metered[1] if period.metered else period.usage) >= least
            or (period.end - period.start).days >= LONGEST_FIRST_PERIOD
        }
    )
    history = load_history([accounts[n] for n in doubtful])
    premises = load_premises_past(
        [accounts[n] for n in doubtful if not history[accounts[n].contract_id]]
    )
    for n in doubtful:
        account, pk = accounts[n], accounts[n].contract_id
        previous = account.position.last_usage if account.position.is_first else None
        known = Known(history[pk], previous, premises[pk], _annual_volume(account))
        results[n] = _believed(account, results[n], known, limits)


def _annual_volume(account: Account) -> int:
    years = account.capacities.years if account.capacities else ()
    # Without a plan for each month, the day and night volumes are those of the highest.
    planned = (
        sum(y.monthly) or 12 * (y.capacity.day_volume + y.capacity.night_volume) for y in years
    )
    return max([account.annual_volume, *planned])


def _believed(account: Account, result: Measurement, known: Known, limits: Limits) -> Measurement:
    billed = {(bill.end, bill.usage) for bill in account.standing}
    for n, period in enumerate(result.periods):
        is_new = (period.end, period.usage) not in billed and not period.reading.confirmed
        if is_new and (
            held := _too_high(account, period, known, limits) or _too_long(account, period)
        ):
            kept = result.periods[:n]
            indexes = next(
                (p.indexes for p in reversed(kept) if p.indexes), account.position.indexes
            )
            believed = {m: indexes.get(m, index) for m, index in result.indexes.items()}
            return result._replace(periods=kept, held=held, indexes=believed)
        past = Past(period.start, period.end, period.usage)
        known = known._replace(history=[*known.history, past])
    return result


def _too_high(account: Account, period: Measured, known: Known, limits: Limits) -> Held | None:
    """Usage that was estimated or agreed is judged as a reading is."""
    first_day, usage = period.metered or (period.start, period.usage)
    if period.steps[-1].kind is Kind.SAME_AS_LAST:
        if not _is_first(account, period):
            return None
        # It is a copy of a figure that was brought in, which therefore cannot vouch for it.
        known = known._replace(history=known.history[:-1], previous_usage=None)
    found = doubt(usage, first_day, period.end, known, limits)
    if found is None:
        return None
    cause = Problem(_TOO_HIGH[found.source], date=period.end, usage=usage, predicted=found.m3)
    return Held(Reason.HIGH_USAGE, cause, period.end, period.reading.id)


def _is_first(account: Account, period: Measured) -> bool:
    return account.position.is_first and period.start == account.position.start


def _too_long(account: Account, period: Measured) -> Held | None:
    """It is how a first day in the wrong year shows."""
    days = (period.end - period.start).days + 1
    if days <= LONGEST_FIRST_PERIOD or not _is_first(account, period):
        return None
    if any((bill.start, bill.end) == (period.start, period.end) for bill in account.standing):
        return None
    cause = Problem(
        gettext_noop("The first period would have %(days)s days, from %(start)s to %(date)s."),
        days=days,
        start=period.start,
        date=period.end,
    )
    return Held(Reason.LONG_FIRST_PERIOD, cause, period.end, period.reading.id)
