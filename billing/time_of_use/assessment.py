"""Everything that a contract year has cost so far, or is heading for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from math import ceil

from django.utils.translation import gettext as _

from billing.facts.contract_years import ContractYear
from billing.rating import compensation as rules
from billing.rating.capacity import monthly_basic
from billing.rating.charges import price_period
from billing.rating.commitment import MONTHS
from billing.rating.compensation import Assessed, Charged, YearsUse
from billing.rating.fuel import MissingPrice
from billing.rating.period import Period
from billing.rating.steps import Kind
from billing.rating.tariff import Tariffs
from billing.runs.course import course_of
from billing.time_of_use.costing import cost, nearest_tariff, unit_price
from billing.time_of_use.load import MonthLoad, loads_in
from billing.time_of_use.years import time_of_use
from contracts.models import Holder
from contracts.terms.catalogue import NoEdition
from contracts.terms.plans import TimeOfUsePlan
from core.months import add_months, month_of
from core.problems import Problem
from core.wording import say, year_month

_SHORTFALLS = Charged.HOURS, Charged.LOAD, Charged.TAKE


@dataclass(frozen=True)
class Outlook:
    """The year, if the months to come keep the same share of their plan."""

    volumes: dict[date, int]
    # How many more m³ would avoid every shortfall. Outside the peak months, for the load factor.
    lacking: int
    shortfalls: list[Assessed]

    @property
    def volume(self) -> int:
        return sum(self.volumes.values())

    @property
    def yen(self) -> int:
        return sum(each.yen for each in self.shortfalls)


class Assessment:
    def __init__(self, year: ContractYear, tariffs: Tariffs, on: date) -> None:
        self.course = course_of(year.contract_id, on)
        self.year = year = self.course.year_in(year.first_month)
        self._tariffs, self._on = tariffs, on
        self.plan, self.rule = time_of_use(year.plan, year.first_month, tariffs.catalogue)
        self._following = following = self.course.following(year)
        # Agreeing the same volumes again changes nothing, whatever ground was given.
        self._is_excused = year.is_excused and not (following and following.repeats(year))
        self._for_months_left = self._months_left()
        self._months = self._judged_months()
        self._judged = loads_in(year.contract, self.course, self._months, self.rule, on)
        self.loads = [each for each in self._judged if each.month in year.months]
        self.billed = {each.month: each.usage for each in self._judged if each.usage is not None}
        self._decided = list(year.compensations.exclude(decided_date=None).order_by("pk"))
        self._charged: Counter[str] = Counter()
        self._unpriced: Problem | None = None
        self.due = list(self._due())

    def _judged_months(self) -> list[date]:
        """A new year wipes out no shortfall, unless clause 14 is charged or excused in its place.

        It never does so for the sake of the last month alone.
        """
        year, charge = self.year, self._for_months_left
        is_replaced = charge and charge.yen and len(year.months) < MONTHS - 1
        goes_on = self._following and not (self._is_excused or is_replaced)
        return year.agreed.months if goes_on else year.months

    def _is_past(self, month: date) -> bool:
        """Charges are asked for in the next month, or at once of someone who has left."""
        return month < month_of(self._on) or self.year.left_month is not None

    def _due(self) -> Iterator[tuple[date, Assessed]]:
        """Each in the month after its cause, and those for leaving in the month of leaving."""
        year, last = self.year, self.year.last_month
        is_over = year.left_month is not None or last <= month_of(self._on)
        is_cut_short = is_over and len(year.months) < MONTHS
        months = len(year.months) if is_cut_short and self._is_excused else MONTHS
        for kind in Charged.PEAK, Charged.DAY:
            yield from self._excesses(kind, months)
        found = [self._for_months_left if is_over else None, self._main_pipe()]
        owed = {each.kind: each for each in found if each}
        for kind in Charged.ENDING, Charged.CHANGE, Charged.MAIN_PIPE:
            yield from self._difference(kind, owed.get(kind))
        twelfth = year.agreed.months[-1]
        is_let_off = year.left_month and self._is_excused
        if (
            is_let_off
            or twelfth not in self._months
            or (self.course.end_month or twelfth) < twelfth
        ):
            for kind in _SHORTFALLS:
                yield from self._difference(kind, None)
        elif len(self.billed) == MONTHS and year.monthly and self._is_past(twelfth):
            # A negative one took it back, while the contract seemed to have ended.
            stands = {each.kind: each.proposed > 0 for each in self._decided}
            yield from (
                (twelfth, each)
                for each in self._shortfalls(self.billed)
                if not stands.get(each.kind)
            )

    def _difference(
        self, kind: Charged, owed: Assessed | None, ceiling: int | None = None
    ) -> Iterator[tuple[date, Assessed]]:
        """An end can be moved or withdrawn after its charge was decided. What was waived stays so.

        `ceiling` is the most that may be owed, where that is below `owed`.
        """
        decided = [each for each in self._decided if each.kind == kind]
        if owed is None:
            if not decided:
                return
            owed = Assessed(kind, decided[-1].clause, []).then(Kind.NO_LONGER_DUE, 0)
        asked, charged = sum(c.proposed for c in decided), sum(c.amount or 0 for c in decided)
        if owed.yen < charged:
            before = charged
        elif (owed.yen if ceiling is None else ceiling) > asked:
            before = asked
        else:
            return
        if decided:
            owed = owed.then(Kind.LESS_DECIDED, owed.yen - before, owed.yen, before)
        yield max(self.year.last_month, self.year.first_month), owed

    def _excesses(self, kind: Charged, months: int) -> Iterator[tuple[date, Assessed]]:
        found, forgone = [], 0
        for load in self.loads:
            decided = [c for c in self._decided if (c.kind, c.month) == (kind, load.month)]
            self._charged[kind] += sum(each.amount or 0 for each in decided)
            forgone += sum(each.proposed - (each.amount or 0) for each in decided)
            actual = load.peak if kind is Charged.PEAK else load.day
            is_past = load.usage is not None and self._is_past(load.month)
            if not (actual and is_past and load.month.month in self.rule.peak_months):
                continue
            plan = self._plan_on(self.year, load.end)
            over = rules.excess(kind, actual, self.year.agreed, plan, months, self.rule)
            found += [over] if over else []
            if over and not decided and (more := over.less(self._charged[kind])).yen:
                self._charged[kind] += more.yen
                yield load.month, more
        again = Charged.PEAK_AGAIN if kind is Charged.PEAK else Charged.DAY_AGAIN
        if found and months < MONTHS:
            highest = max(found, key=lambda each: each.yen)
            back = rules.recalculated(highest, self._charged[kind], self.rule)
            yield from self._difference(
                again, back, min(highest.yen - self._charged[kind] - forgone, 0)
            )
        elif found:
            yield from self._difference(again, None)

    def _plan_on(self, year: ContractYear, day: date) -> TimeOfUsePlan:
        """Changed terms apply to a running year too."""
        return time_of_use(year.plan, day, self._tariffs.catalogue)[0]

    def _shortfalls(self, volumes: Mapping[date, int]) -> list[Assessed]:
        """Months that an earlier system billed may have no prices here. The rest goes on."""
        try:
            return self._priced_shortfalls(volumes)
        except (MissingPrice, NoEdition) as problem:
            self._unpriced = problem
            return []

    def _priced_shortfalls(self, volumes: Mapping[date, int]) -> list[Assessed]:
        year, tariffs = self.year, self._tariffs
        to_come = {month: usage for month, usage in volumes.items() if month not in self.billed}
        ordinary = self.rule.ordinary_plan
        periods = [
            Period(each.start, each.end, each.usage, annual_volume=year.agreed.annual)
            for each in self._judged
            if each.usage is not None
        ]
        # An earlier system may have handed over a month's usage without its charge.
        unpriced = {e.month: e.usage for e in self._judged if e.usage and not e.charge}
        use = YearsUse(
            volumes,
            {month: unit_price(nearest_tariff(tariffs, year.plan, month)) for month in volumes},
            sum(each.charge for each in self._judged)
            + cost(tariffs, year.plan, to_come | unpriced, year.capacity),
            sum(price_period(p, tariffs.for_period(ordinary, p.start, p.end)).yen for p in periods)
            + cost(tariffs, ordinary, to_come, year.capacity),
        )
        rivals = {each.kind for each in self._decided} & {Charged.HOURS, Charged.LOAD}
        found = rules.shortfalls(year.agreed, use, self._charged[Charged.DAY], self.rule)
        # Once one of the two is decided, corrected data does not raise the other beside it.
        return [
            each for each in found if each.kind is Charged.TAKE or not rivals or each.kind in rivals
        ]

    def _months_left(self) -> Assessed | None:
        year, following = self.year, self._following
        if self._is_excused or not 0 < len(year.months) < MONTHS:
            return None
        if following and following.capacity == year.capacity:
            return None
        day = min(self.course.months.last_day(year.last_month), self.course.end or date.max)
        return rules.for_leaving(
            monthly_basic(self._plan_on(year, day), year.capacity),
            monthly_basic(self._plan_on(following, day), following.capacity) if following else None,
            MONTHS - len(year.months),
            self.rule,
        )

    def _main_pipe(self) -> Assessed | None:
        """For giving up gas in any month of a year, or after ending it in mid-term."""
        year, course, last_day = self.year, self.course, self.course.end
        begun = [each for each in course.years if each.months]
        laid = next((each for each in reversed(begun) if each.main_pipe_date), None)
        if not (laid and laid.main_pipe_date and last_day and last_day <= self._on):
            return None
        is_left = year is begun[-1] and (year.left_month or len(year.months) < MONTHS)
        is_theirs = course.gives_up_gas and course.ground_for(year) not in year.OUR_GROUNDS
        if not (is_left and is_theirs and last_day < add_months(laid.main_pipe_date, MONTHS)):
            return None
        percent = self._tariffs.catalogue.in_force(year.plan, last_day).tax.percent_on(last_day)
        return rules.for_main_pipe(laid.main_pipe_yen, percent, self.rule)

    def loads_of(self, holder: Holder) -> list[MonthLoad]:
        return [each for each in self.loads if holder.holds_period(each.end)]

    def outlook_for(self, holder: Holder) -> Outlook | None:
        """None where it would give away an earlier holder's months."""
        return self.outlook() if self.loads_of(holder) == self.loads else None

    def outlook(self) -> Outlook | None:
        planned = self.year.agreed.planned
        so_far = sum(planned.get(month, 0) for month in self.billed)
        if not so_far or len(self.year.months) < MONTHS:
            return None
        used = sum(self.billed.values())
        volumes = {
            month: self.billed.get(month, usage * used // so_far)
            for month, usage in planned.items()
        }
        needed = max(rules.thresholds(self.year.agreed, volumes, self.rule).values())
        return Outlook(
            volumes, max(ceil(needed) - sum(volumes.values()), 0), self._shortfalls(volumes)
        )

    def doubts(self) -> list[str]:
        """What a person should weigh before deciding."""
        said = [f"{year_month(each.month)}: {each.doubt}" for each in self.loads if each.doubt]
        if self._unpriced:
            said.append(say(self._unpriced))
        if not self.year.monthly:
            said.append(_("With no monthly plan, no shortfall can be worked out."))
        elif 0 < len(self.billed) < len(self.year.months) == MONTHS and self._is_past(
            self.year.last_month
        ):
            said.append(_("Not every month has its own bill, so no shortfall is worked out."))
        if len(self._judged) > len(self.loads):
            said.append(
                _("A new year was agreed in mid-term. Shortfalls count this one's twelve months.")
            )
        if (
            self.loads
            and self.year.contract.curtailments.filter(
                date__range=(self.loads[0].start, self.loads[-1].end)
            ).exists()
        ):
            said.append(
                _(
                    "Supply was curtailed this year, so compensation is to be agreed with the"
                    " customer."
                )
            )
        return said
