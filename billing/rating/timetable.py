"""When a stop or termination may come, and when supply is resumed."""

from datetime import date, datetime, timedelta

from contracts.terms.edition import Edition
from contracts.terms.rules import NonPayment
from core.calendar import DAY


def earliest_action(first_notice: date, second_notice: date | None, rule: NonPayment) -> date:
    """The terms' days are clear days: neither the notice's day nor the action's counts."""
    after_first, after_second = (timedelta(days + 1) for days in rule.notice_days)
    return max(first_notice + after_first, (second_notice or first_notice) + after_second)


def second_notice_date(first_notice: date, rule: NonPayment) -> date:
    """The last day on which it does not put the action off."""
    return first_notice + timedelta(max(rule.notice_days[0] - rule.notice_days[1], 1))


def next_resumption(moment: datetime, edition: Edition) -> datetime:
    """The first time from `moment` at which the retailer resumes supply."""
    rule, day = edition.resumption, moment.date()
    if rule is None:
        return moment
    while True:
        hours = rule.open_days if edition.calendar.business.is_open(day) else rule.closed_days
        if hours and moment < datetime.combine(day, hours[1], moment.tzinfo):
            return max(moment, datetime.combine(day, hours[0], moment.tzinfo))
        day += DAY
