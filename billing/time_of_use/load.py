"""Each month's load, from the hours or the logger, held against the meter."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.facts.contract_years import ContractYear
from billing.runs.course import Course, course_of
from billing.usage.facts import ReadingKind
from contracts.models import Contract
from contracts.terms.events import Closes
from contracts.terms.time_of_use import TimeOfUse
from core.calendar import DAY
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
    """The billed months, and then those that are running."""
    course = course_of(year.contract_id, on)
    return loads_in(year.contract, course, course.year_in(year.first_month).months, rule, on)


def loads_in(
    contract: Contract, course: Course, months: Sequence[date], rule: TimeOfUse, on: date
) -> list[MonthLoad]:
    spans = [*_brought_in(contract, course, months), *_spans(contract, course, months, on)]
    if not spans:
        return []
    logged = {each.month: each for each in contract.logger_months.filter(month__in=months)}
    days = contract.hourly_days.filter(date__range=(spans[0].start, spans[-1].end))
    hours = dict(days.values_list("date", "litres"))
    return [
        replace(span, day=found.day_volume, night=found.night_volume, peak=found.max_hourly)
        if (found := logged.get(span.month))
        else _from_hours(span, hours, rule)
        for span in spans
    ]


def _brought_in(contract: Contract, course: Course, months: Sequence[date]) -> Iterator[MonthLoad]:
    """The months that an earlier system billed, of a year that was running when it came in."""
    earlier = [month for month in months if month < course.months.of(course.start)]
    past = list(contract.past_usage.order_by("end_date")) if earlier else []
    for month in earlier:
        if own := [each for each in past if course.months.round_of(each.end_date) == month]:
            usage, charge = sum(e.usage for e in own), sum(e.charge or 0 for e in own)
            yield MonthLoad(month, own[0].start_date, own[-1].end_date, usage, charge)


def _spans(
    contract: Contract, course: Course, months: Sequence[date], on: date
) -> Iterator[MonthLoad]:
    standing = Bill.objects.periods().filter(contract=contract).order_by("end_date")
    bills = list(standing.only("start_date", "end_date", "closes", "usage", "charge"))
    known_to = _known_to(bills, course, on)
    for month in months:
        start = max(course.months.first_day(month), course.start)
        end = min(course.months.last_day(month), course.end or date.max)
        if start <= end <= known_to:
            usage = sum(_share(bill, bill.usage, start, end) for bill in bills)
            charge = sum(_share(bill, bill.charge, start, end) for bill in bills)
            yield MonthLoad(month, start, end, usage, charge)
        elif start <= min(end, on):
            yield MonthLoad(month, start, min(end, on), None, 0)


def _known_to(bills: Sequence[Bill], course: Course, on: date) -> date:
    """The last day whose usage is known. While supply is stopped, it is known to be none."""
    if not bills:
        return date.min
    last = bills[-1].end_date
    if bills[-1].closes != Closes.STOP:
        return last
    resumed = (day for kind, day in course.marks if kind == ReadingKind.RESUME and day >= last)
    return max(last, next(resumed, on + DAY) - DAY)


def _share(bill: Bill, amount: int, start: date, end: date) -> int:
    """A bill that runs through a missed reading is shared between its months by days."""

    def up_to(day: date) -> int:
        return amount * min(max((day - bill.start_date).days + 1, 0), bill.days) // bill.days

    return up_to(end) - up_to(start - DAY)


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
