"""What billing needs of time-of-use contracts, for many at once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from billing.business.models import ContractYear, Curtailment
from billing.metering.models import Reading
from billing.prices.stored import plain
from billing.rating.capacity import Capacity, Curtailed
from billing.usage.facts import ROUTINE, Measured, ReadingKind
from contracts.terms.events import Opens
from core.db import among
from core.months import month_of


@dataclass
class Capacities:
    years: list[ContractYear] = field(default_factory=list)
    curtailments: list[Curtailment] = field(default_factory=list)
    # The kind and day of each regular reading and stop, in order.
    marks: list[tuple[str, date]] = field(default_factory=list)

    def for_period(self, period: Measured, long_from_days: int) -> Capacity:
        """A year goes on until another follows it or it is ended."""
        month = month_of(period.end)
        year = next(
            (each for each in reversed(self.years) if each.first_month <= month), self.years[0]
        )
        within = (each for each in self.curtailments if period.start <= each.date <= period.end)
        return year.capacity._replace(
            curtailed=tuple(
                Curtailed(plain(each.hours), plain(each.hourly_volume)) for each in within
            ),
            ended_by_us=year.ground == ContractYear.Ground.OUR_BREACH and month == year.ended_month,
            basic_paid=self._was_stopped_this_month(period, long_from_days),
        )

    def _was_stopped_this_month(self, period: Measured, long_from_days: int) -> bool:
        before = [(kind, day) for kind, day in self.marks if day <= period.start]
        if period.opens != Opens.RESUME or not before:
            return False
        read = max((day for kind, day in before if kind != ReadingKind.STOP), default=before[0][1])
        return (period.end - read).days < long_from_days


def load_capacities(contract_ids: Iterable[int]) -> dict[int, Capacities]:
    found: dict[int, Capacities] = defaultdict(Capacities)
    for year in ContractYear.objects.filter(contract__in=among(contract_ids)):
        found[year.contract_id].years.append(year)
    if found:
        for each in Curtailment.objects.filter(contract__in=among(found)):
            found[each.contract_id].curtailments.append(each)
        marks = Reading.objects.filter(
            contract__in=among(found), kind__in=(*ROUTINE, ReadingKind.STOP), void=False
        )
        for contract_id, kind, day in marks.order_by("date").values_list(
            "contract", "kind", "date"
        ):
            found[contract_id].marks.append((kind, day))
    return dict(found)
