"""What billing needs of time-of-use contracts, for many at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from billing.facts.billing_months import whole_days
from billing.facts.contract_years import ContractYear, Curtailment
from billing.facts.tariffs import plain
from billing.rating.capacity import Capacity, Curtailed
from billing.runs.course import Course, load_courses
from billing.usage.facts import Measured, ReadingKind
from contracts.terms.events import Closes, Opens
from core.calendar import DAY
from core.db import among
from core.months import months_between

_ENDS = Closes.MOVE_OUT, Closes.SWITCH_OUT


@dataclass
class Capacities:
    years: list[ContractYear] = field(default_factory=list)
    curtailments: list[Curtailment] = field(default_factory=list)
    # The kind and day of each reading that closes or resumes a period, in order.
    marks: list[tuple[str, date]] = field(default_factory=list)
    course: Course | None = None

    def for_period(self, period: Measured, long_from_days: int = 0) -> Capacity:
        """The volumes of its billing month, and the curtailments that its basic charge covers."""
        course, ends = self.course, period.closes in _ENDS
        assert course
        months = course.by_readings.cut_at(period.start, period.end) if ends else course.by_readings
        month = months.of(period.end)
        year = course.year_in(month)
        # A stop's bill has the basic charge for the rest of its month, and so its discounts too.
        first = max(period.start, self._paid_to(period) + DAY)
        last = months.last_day(month) if period.closes == Closes.STOP else period.end
        is_long = 0 < long_from_days <= (period.end - period.start).days + 1
        return year.capacity._replace(
            curtailed=tuple(
                Curtailed(plain(each.hours), plain(each.hourly_volume))
                for each in self.curtailments
                if first <= each.date <= last
            ),
            ended_by_us=ends and course.ground_for(year, month) in ContractYear.OUR_GROUNDS,
            basic_paid=period.end < first,
            month_days=whole_days(month),
            unread_months=months_between(months.of(min(first, period.end)), month)
            if is_long
            else 0,
        )

    def _paid_to(self, period: Measured) -> date:
        """The last day of the month in which supply stopped, for a period that resumes it."""
        stops = [day for kind, day in self.marks if kind == ReadingKind.STOP and day < period.start]
        if period.opens != Opens.RESUME or not stops or not self.course:
            return date.min
        return self.course.by_readings.last_day(self.course.by_readings.of(stops[-1]))


def load_capacities(contract_ids: Iterable[int]) -> dict[int, Capacities]:
    found = {
        pk: Capacities(course.years, [], course.marks, course)
        for pk, course in load_courses(contract_ids).items()
    }
    for each in Curtailment.objects.filter(contract__in=among(found)) if found else ():
        found[each.contract_id].curtailments.append(each)
    return found
