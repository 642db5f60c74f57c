"""A time-of-use contract as it really ran: its billing months, its years and how it ended.

What staff scheduled is never overwritten. The real end is laid over it, from the facts as they
stand, so correcting or withdrawing an end needs no undoing.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

from django.db.models import Q

from billing.books.bills import Bill
from billing.facts.billing_months import BillingMonths
from billing.facts.contract_years import ContractYear
from billing.facts.readings import Reading
from billing.receivables.cases import Case
from billing.usage.facts import CLOSINGS, ENDINGS, ReadingKind
from contracts.editions import stored_catalogue
from contracts.models import Contract
from contracts.models.requests import ENDINGS as ENDING_REQUESTS
from contracts.models.requests import Kind, Request, State
from contracts.terms.edition import Edition
from core.db import among
from core.months import add_months

Ground = ContractYear.Ground

_GROUNDS: dict[str, str] = {
    Kind.TERMINATION: Ground.OUR_ENDING,
    Kind.EXCLUSION: Ground.THEIR_BREACH,
}
# A last reading can be corrected by this much, and still be the one that a request asked for.
_SAME_END = timedelta(days=15)


@dataclass
class Course:
    years: list[ContractYear]
    edition: Edition
    start: date
    # Arranged or past.
    end: date | None
    base_day: int | None
    # The kind and day of each reading that closes or resumes a period, in order.
    marks: list[tuple[str, date]] = field(default_factory=list)
    # Why it ends, as the records have it, and the day on which we heard of it.
    cause: str = Ground.CHOICE
    heard: date | None = None
    # The first day of its last bill, if that has been issued.
    last_start: date | None = None

    @cached_property
    def by_readings(self) -> BillingMonths:
        return BillingMonths.from_readings(self.edition, self.start, self.base_day, self.marks)

    @cached_property
    def months(self) -> BillingMonths:
        if self.end and self.last_start:
            return self.by_readings.cut_at(self.last_start, self.end)
        return self.by_readings

    @property
    def end_month(self) -> date | None:
        return self.end and self.months.of(self.end)

    @property
    def gives_up_gas(self) -> bool:
        return any(kind == ReadingKind.MOVE_OUT for kind, _day in self.marks)

    def year_in(self, month: date) -> ContractYear:
        """A year goes on until another follows it. Days before the first take its volumes."""
        return next((y for y in reversed(self.years) if y.first_month <= month), self.years[0])

    def following(self, year: ContractYear) -> ContractYear | None:
        """The year that took over from it with no gap."""
        month = add_months(year.last_month, 1)
        return next((y for y in self.years if y.first_month == month and y.months), None)

    def follow(self, on: date) -> None:
        """Lays the real end, once it has come, over the years that it reaches."""
        month = self.end_month if self.end and self.end <= on else None
        for year in self.years:
            is_reached = month and month <= year.scheduled_month
            year.left_month = month if is_reached else None
            year.left_ground = self.ground_for(year) if is_reached else ""
            if self.end is None:
                year.judged_ground = ""

    def ground_for(self, year: ContractYear, month: date | None = None) -> str:
        """Of the contract's end in `month`. What staff have judged comes first."""
        month = month or self.end_month
        if year.judged_ground or self.cause != Ground.CHOICE:
            return year.judged_ground or self.cause
        if year.ended_month == month and year is self.years[-1]:
            return year.ground
        return Ground.UNAVOIDABLE if self._was_objected_to(year) else Ground.CHOICE

    def _was_objected_to(self, year: ContractYear) -> bool:
        """A notice of leaving that came before a renewal began is an objection to it."""
        before = self.year_in(add_months(year.first_month, -1))
        is_renewal = before is not year and not before.ended_month and year.repeats(before)
        return bool(
            is_renewal and self.heard and self.heard < self.months.first_day(year.first_month)
        )


def load_courses(contract_ids: Iterable[int]) -> dict[int, Course]:
    """Only for those that have a contract year, in a fixed number of queries."""
    years: dict[int, list[ContractYear]] = defaultdict(list)
    for year in ContractYear.objects.filter(contract__in=among(contract_ids)):
        years[year.contract_id].append(year)
    return _courses(years) if years else {}


def course_of(contract_id: int, on: date, *unsaved: ContractYear) -> Course:
    """`unsaved` stands in for its years, where it may have none yet."""
    years = list(unsaved or ContractYear.objects.filter(contract=contract_id))
    course = _courses({contract_id: years})[contract_id]
    course.follow(on)
    return course


def _courses(years: dict[int, list[ContractYear]]) -> dict[int, Course]:
    catalogue, found = stored_catalogue(), {}
    for pk, start, end, base_day in Contract.objects.filter(pk__in=among(years)).values_list(
        "pk", "start_date", "end_date", "district__base_day"
    ):
        found[pk] = Course(years[pk], catalogue.newest(years[pk][-1].plan), start, end, base_day)
    marks = Reading.objects.filter(
        contract__in=among(found), kind__in=(*CLOSINGS, ReadingKind.RESUME), void=False
    )
    for pk, kind, day in marks.order_by("date").values_list("contract", "kind", "date"):
        found[pk].marks.append((kind, day))
    if ending := {pk: course for pk, course in found.items() if course.end}:
        _add_endings(ending)
    return found


def _add_endings(courses: dict[int, Course]) -> None:
    own = Q(contract__in=among(courses))
    last_bills = Bill.objects.periods().filter(own, closes__in=ENDINGS)
    for pk, start in last_bills.values_list("contract", "start_date"):
        courses[pk].last_start = start
    requests = Request.objects.filter(
        own, kind__in=ENDING_REQUESTS, state__in=(State.ACCEPTED, State.DONE)
    )
    for pk, kind, day, received in requests.order_by("pk").values_list(
        "contract", "kind", "effective_date", "received_date"
    ):
        course = courses[pk]
        if day and course.end and abs(day - course.end) <= _SAME_END:
            course.cause, course.heard = _GROUNDS.get(kind, Ground.CHOICE), received
    cases = Case.objects.filter(own, remedy=Case.Remedy.TERMINATE)
    for pk, approved, closed in cases.values_list("contract", "approved_date", "closed_date"):
        course = courses[pk]
        if approved and course.end and approved <= course.end <= (closed or date.max):
            course.cause = Ground.THEIR_BREACH
