"""Dates that follow another bill's: electricity's, or the last on a joint statement."""

from collections.abc import Mapping
from datetime import date

from billing.rating.dates import PaymentDates, dates_from
from billing.rating.steps import Kind, step
from contracts.terms.edition import Edition
from contracts.terms.events import Closes
from core.months import month_of


def postponed(
    dates: PaymentDates,
    read: date,
    closes: Closes,
    later: Mapping[tuple[str, date], date],
    edition: Edition,
) -> PaymentDates:
    joint, sites = edition.provisions.joint_billing, edition.provisions.multi_site_billing
    notified = later.get(("electricity", month_of(read)), date.min)
    if joint and notified > dates.since and closes != Closes.MOVE_OUT:
        dates = dates_from(step(Kind.OBLIGATION_WITH_ELECTRICITY, joint.clause, notified), edition)
    due = later.get(("statement", month_of(dates.obligation)), date.min)
    if sites and due > dates.due:
        steps = *dates.steps[:-1], step(Kind.DUE_WITH_OTHER_SITES, sites.clause, due)
        dates = dates._replace(due=due, steps=steps)
    return dates
