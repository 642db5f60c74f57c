"""Opens each month's rounds."""

from datetime import date

from django.db.models import Exists, OuterRef, Subquery

from billing.metering.rounds.models import Round
from billing.usage.schedule import reading_date
from contracts.editions import stored_catalogue
from contracts.models import Contract, District
from contracts.terms.edition import Edition
from core.calendar import DAY
from core.failures import alone
from core.months import add_months, month_of

# Handhelds are loaded some days ahead.
LEAD = 7 * DAY


def open_rounds(on: date) -> int:
    """This month's, and next month's when it is near. Returns how many were new."""
    rounds = []
    for month in {month_of(on), month_of(on + LEAD)}:
        plans = Contract.objects.filter(district=OuterRef("pk")).values("plan")[:1]
        opened = Round.objects.filter(district=OuterRef("pk"), month=month)
        waiting = District.objects.filter(~Exists(opened), Exists(plans))
        if districts := list(waiting.annotate(plan=Subquery(plans))):
            catalogue = stored_catalogue()
            for district in districts:
                with alone(district):
                    rounds.append(_round(district, month, catalogue.in_force(district.plan, month)))
    return len(Round.objects.bulk_create(rounds, ignore_conflicts=True))


def _round(district: District, month: date, edition: Edition) -> Round:
    calendar, skip = edition.calendar.business, edition.metering.skip
    before, day, after = (
        reading_date(add_months(month, n), district.base_day, calendar) for n in (-1, 0, 1)
    )
    starts = ends = day
    while skip and calendar.count(starts - DAY, day) <= skip.after_start:
        starts -= DAY
    while skip and calendar.count(day, ends + DAY) <= skip.before_end:
        ends += DAY
    return Round(
        district=district,
        month=month,
        date=day,
        first_date=before + (day - before) // 2 + DAY,
        last_date=day + (after - day) // 2,
        skip_starts_from=starts,
        skip_ends_until=ends,
        skips_switches=skip is None or skip.after_switch,
    )
