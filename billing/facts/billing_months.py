"""使用月: a contract's billing months, each from the day after one regular reading to the next."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

from billing.usage.facts import ROUTINE, ReadingKind
from billing.usage.schedule import reading_date
from contracts.terms.edition import Edition
from core.calendar import DAY
from core.months import add_months, month_of

# A reading this early or late is still its round's, even across the turn of a calendar month.
_DRIFT_DAYS = 7


@dataclass(frozen=True)
class BillingMonths:
    """A month is named for the calendar month of the regular reading that closes it."""

    edition: Edition
    base_day: int
    # The last days that are known. Any other month closes on the day that it is due to be read.
    closings: Mapping[date, date]
    shift: timedelta = timedelta(0)

    @classmethod
    def from_readings(
        cls, edition: Edition, start: date, base_day: int | None, marks: Iterable[tuple[str, date]]
    ) -> "BillingMonths":
        """`marks` are the kind and day of each reading, in order."""
        marks = list(marks)
        regular = [day for kind, day in marks if kind in ROUTINE]
        if base_day:
            shift = max(_DRIFT_DAYS + 1 - base_day, 0) - max(base_day + _DRIFT_DAYS - 30, 0)
        else:
            base_day, shift = (regular[-1] if regular else start - DAY).day, 0
        due = cls(edition, base_day, {}, timedelta(shift))
        closings: dict[date, date] = {}
        for day in regular:
            month = due.round_of(day)
            # A second reading in a month is an extra one, and closes nothing.
            rivals = closings.get(month, day), day
            closings[month] = min(rivals, key=lambda each: abs(each - due.last_day(month)))
        first, skip = due.of(start), edition.metering.skip
        if skip and due._open_days(start, due.last_day(first)) <= skip.after_start:
            closings.setdefault(first, start - DAY)
        months = replace(due, closings=closings)
        for kind, day in marks:
            if kind == ReadingKind.STOP and add_months(months.of(day), -1) not in months.closings:
                months = months.cut_at(start, day)
        return months

    def round_of(self, day: date) -> date:
        """The month that a regular reading on this day would close."""
        return month_of(day + self.shift)

    def round_opens(self, month: date) -> date:
        """The first day on which a regular reading would close this month."""
        return month - self.shift

    def last_day(self, month: date) -> date:
        calendar = self.edition.calendar.business
        return self.closings.get(month) or reading_date(month, self.base_day, calendar)

    def first_day(self, month: date) -> date:
        return self.last_day(add_months(month, -1)) + DAY

    def of(self, day: date) -> date:
        month = add_months(month_of(day), -1)
        while self.last_day(month) < day:
            month = add_months(month, 1)
        return month

    def cut_at(self, start: date, end: date) -> "BillingMonths":
        """With a period that an ending or a stop closed.

        Where it ran just past a reading day, that reading was done without, and its own closes
        the month.
        """
        before, skip = add_months(self.of(end), -1), self.edition.metering.skip
        passed = self.last_day(before)
        if skip and start <= passed and self._open_days(passed, end) <= skip.before_end:
            return replace(self, closings={**self.closings, before: end})
        return self

    def _open_days(self, first: date, last: date) -> int:
        return self.edition.calendar.business.count(first, last)


def whole_days(month: date) -> int:
    """From one base day to the next, for a month that a stop or an ending cut short."""
    return (month - add_months(month, -1)).days
