"""Each month's load, from the hours or the logger, held against the meter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Case, DateField, Func, Max, Min, Sum, When
from django.db.models.functions import Cast, TruncMonth
from django.utils.translation import gettext as _

from billing.bills.models import Bill
from billing.business.models import ContractYear
from contracts.terms.time_of_use import TimeOfUse
from core.calendar import DAY
from core.months import add_months, day_of_month
from core.wording import cubic_metres


@dataclass(frozen=True)
class MonthLoad:
    month: date
    start: date
    end: date
    # None until it is billed.
    usage: int | None
    charge: int
    # Whole m³, as a meter is read. None with no data at all.
    day: int | None = None
    night: int | None = None
    peak: int | None = None
    missing_hours: int = 0
    # Each hour of the day's highest, in m³.
    profile: tuple[int, ...] = ()

    @property
    def doubt(self) -> str:
        if self.usage is None:
            return ""
        if self.day is None or self.night is None:
            return _("There is no load data.")
        if self.missing_hours:
            return _("Hours missing: %(count)s.") % {"count": self.missing_hours}
        # A meter is read during the day and hours run from midnight, so a day's use is allowed.
        gap = self.day + self.night - self.usage
        if abs(gap) > self.usage // ((self.end - self.start).days + 1) + 2:
            return _("The load data differs from the meter by %(volume)s.") % {
                "volume": cubic_metres(gap, signed=True)
            }
        return ""


def loads_of(year: ContractYear, rule: TimeOfUse, on: date) -> list[MonthLoad]:
    """The billed months, and then the one that is running."""
    contract, spans = year.contract, _spans(year, on)
    if not spans:
        return []
    logged = {each.month: each for each in contract.logger_months.filter(month__in=year.months)}
    days = contract.hourly_days.filter(date__range=(spans[0].start, spans[-1].end))
    hours = dict(days.values_list("date", "litres"))
    return [
        replace(span, day=found.day_volume, night=found.night_volume, peak=found.max_hourly)
        if (found := logged.get(span.month))
        else _from_hours(span, hours, rule)
        for span in spans
    ]


def _spans(year: ContractYear, on: date) -> list[MonthLoad]:
    contract = year.contract
    bills = Bill.objects.periods().filter(
        contract=contract, end_date__lte=day_of_month(year.last_month, 31)
    )
    ends: Func | Case = Cast(TruncMonth("end_date"), DateField())
    if not contract.years.filter(first_month__lt=year.first_month).exists():
        # A stop can end the first period in the calendar month before.
        early = When(basis__plan=year.plan, end_date__lt=year.first_month, then=year.first_month)
        ends = Case(early, default=ends)
    totals = (
        bills.annotate(ends=ends)
        .values_list("ends")
        .annotate(Min("start_date"), Max("end_date"), Sum("usage"), Sum("charge"))
    )
    billed = [MonthLoad(*row) for row in totals.order_by("ends")]
    month = add_months(billed[-1].month, 1) if billed else year.first_month
    start = billed[-1].end + DAY if billed else contract.start_date
    if start <= min(on, contract.end_date or on):
        billed.append(
            MonthLoad(month, start, min(on, day_of_month(month, (start - DAY).day)), None, 0)
        )
    return [each for each in billed if each.month in year.months]


def _from_hours(
    span: MonthLoad, hours: Mapping[date, list[int | None]], rule: TimeOfUse
) -> MonthLoad:
    days = [litres for day, litres in hours.items() if span.start <= day <= span.end]
    by_hour = [
        [value for litres in days if (value := litres[hour]) is not None] for hour in range(24)
    ]
    if not any(by_hour):
        return span
    day = sum(map(sum, by_hour[slice(*rule.day_hours)]))
    profile = tuple(max(values, default=0) // 1000 for values in by_hour)
    return replace(
        span,
        day=day // 1000,
        night=(sum(map(sum, by_hour)) - day) // 1000,
        peak=max(profile),
        profile=profile,
        missing_hours=24 * ((span.end - span.start).days + 1) - sum(map(len, by_hour)),
    )
