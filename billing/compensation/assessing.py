"""Everything that a contract year has cost so far, or is heading for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from math import ceil

from django.utils.translation import gettext as _

from billing.business.costing import cost, nearest_tariff, unit_price
from billing.business.load import MonthLoad, loads_of
from billing.business.models import ContractYear
from billing.business.years import time_of_use
from billing.rating import compensation as rules
from billing.rating.capacity import monthly_basic
from billing.rating.charges import price_period
from billing.rating.commitment import MONTHS
from billing.rating.compensation import Assessed, Charged, YearsUse
from billing.rating.period import Period
from billing.rating.tariff import Tariffs
from billing.usage.facts import ReadingKind
from contracts.models import Holder
from core.months import add_months, month_of
from core.wording import year_month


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
        self.year, self._tariffs, self._on = year, tariffs, on
        self.plan, self.rule = time_of_use(year.plan, year.first_month, tariffs.catalogue)
        self.loads = loads_of(year, self.rule, on)
        self.billed = {each.month: each.usage for each in self.loads if each.usage is not None}
        self._decided = {
            (c.kind, c.month): c.amount or 0 for c in year.compensations.exclude(decided_date=None)
        }
        self._charged: Counter[str] = Counter()
        self.due = list(self._due())

    def _due(self) -> Iterator[tuple[date, Assessed]]:
        """Each in the month after its cause, and those for leaving in the month of leaving."""
        year, this_month = self.year, month_of(self._on)
        is_cut_short = len(year.months) < MONTHS and year.last_month <= this_month
        months = len(year.months) if is_cut_short and year.is_excused else MONTHS
        for kind in Charged.PEAK, Charged.DAY:
            yield from self._excesses(kind, months)
        if is_cut_short:
            yield from ((year.last_month, each) for each in self._for_leaving() if each.yen)
        elif len(self.billed) == MONTHS and year.monthly and year.last_month < this_month:
            yield from ((year.last_month, each) for each in self._shortfalls(self.billed))

    def _excesses(self, kind: Charged, months: int) -> Iterator[tuple[date, Assessed]]:
        found = []
        for load in self.loads:
            actual = load.peak if kind is Charged.PEAK else load.day
            is_past = load.usage is not None and load.month < month_of(self._on)
            if not (actual and is_past and load.month.month in self.rule.peak_months):
                continue
            over = rules.excess(kind, actual, self.year.agreed, self.plan, months, self.rule)
            found += [over] if over else []
            if (kind, load.month) in self._decided:
                self._charged[kind] += self._decided[kind, load.month]
            elif over and (more := over.less(self._charged[kind])).yen:
                self._charged[kind] += more.yen
                yield load.month, more
        if found and months < MONTHS:
            back = rules.recalculated(
                max(found, key=lambda each: each.yen), self._charged[kind], self.rule
            )
            if back.yen:
                yield self.year.last_month, back

    def _shortfalls(self, volumes: Mapping[date, int]) -> list[Assessed]:
        year, tariffs = self.year, self._tariffs
        to_come = {month: usage for month, usage in volumes.items() if month not in self.billed}
        ordinary = self.rule.ordinary_plan
        periods = [
            Period(each.start, each.end, each.usage, annual_volume=year.agreed.annual)
            for each in self.loads
            if each.usage is not None
        ]
        use = YearsUse(
            volumes,
            {month: unit_price(nearest_tariff(tariffs, year.plan, month)) for month in volumes},
            sum(each.charge for each in self.loads)
            + cost(tariffs, year.plan, to_come, year.capacity),
            sum(price_period(p, tariffs.for_period(ordinary, p.start, p.end)).yen for p in periods)
            + cost(tariffs, ordinary, to_come, year.capacity),
        )
        rivals = {
            kind: yen
            for (kind, _month), yen in self._decided.items()
            if kind in (Charged.HOURS, Charged.LOAD)
        }
        found = rules.shortfalls(year.agreed, use, self._charged[Charged.DAY], self.rule)
        # Once one of the two is decided, corrected data does not raise the other beside it.
        return [
            each for each in found if each.kind is Charged.TAKE or not rivals or each.kind in rivals
        ]

    def _for_leaving(self) -> Iterator[Assessed]:
        year, contract = self.year, self.year.contract
        following = contract.years.filter(first_month=add_months(year.last_month, 1)).first()
        if not year.is_excused and (following is None or following.capacity != year.capacity):
            new_plan = (
                following
                and time_of_use(following.plan, following.first_month, self._tariffs.catalogue)[0]
            )
            new_basic = (
                monthly_basic(new_plan, following.capacity) if new_plan and following else None
            )
            yield rules.for_leaving(
                monthly_basic(self.plan, year.capacity),
                new_basic,
                MONTHS - len(year.months),
                self.rule,
            )
        last_day, laid = contract.end_date, year.main_pipe_date
        gives_up_gas = contract.readings.filter(kind=ReadingKind.MOVE_OUT, void=False).exists()
        if (
            last_day
            and laid
            and gives_up_gas
            and not following
            and last_day < add_months(laid, MONTHS)
        ):
            percent = self._tariffs.catalogue.in_force(year.plan, last_day).tax.percent_on(last_day)
            yield rules.for_main_pipe(year.main_pipe_yen, percent, self.rule)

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
        if not self.year.monthly:
            said.append(_("With no monthly plan, no shortfall can be worked out."))
        elif 0 < len(self.billed) < len(self.year.months) and self.year.last_month < month_of(
            self._on
        ):
            said.append(_("Not every month has its own bill, so no shortfall is worked out."))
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
