"""A new meter takes over the pressure of the supply, unless its row gives one."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.facts.readings import Reading
from billing.metering.columns import FITTINGS
from billing.metering.known import KnownContract
from billing.usage.facts import ReadingKind
from contracts.models import Meter
from core.db import among
from core.problems import gettext_noop
from core.tables.reader import BadCell, Row


class Pressures:
    """For one batch of readings, whose own rows are not stored yet."""

    def __init__(self, candidates: Sequence[tuple[KnownContract, Row]]) -> None:
        self._removed: dict[tuple[int, date], set[str]] = {}
        places = set()
        for contract, row in candidates:
            if row["meter"] and row["kind"] is ReadingKind.REMOVED:
                self._removed.setdefault((contract.id, row["date"]), set()).add(row["meter"])
            elif row["meter"] and row["kind"] in FITTINGS:
                places.add(contract.premises_id)
        with_one = Meter.objects.filter(premises__in=among(places), pressure__isnull=False)
        self._places = set(with_one.values_list("premises", flat=True)) if places else set()
        self._fitted: dict[int, tuple[date, int]] = {}

    def carried_over(self, contract: KnownContract, day: date) -> Decimal | None:
        if contract.premises_id not in self._places:
            return None
        meters = Meter.objects.filter(premises=contract.premises_id)
        standing = Reading.objects.filter(contract=contract.id, void=False)
        removed = standing.filter(date=day, kind=ReadingKind.REMOVED).exclude(meter=None)
        serials = {
            *self._removed.get((contract.id, day), ()),
            *removed.values_list("meter__serial", flat=True),
        }
        found = set(meters.filter(serial__in=serials).values_list("pressure", flat=True))
        if len({kpa or 0 for kpa in found}) > 1:
            raise BadCell(
                "pressure",
                gettext_noop("The meters that came out had different pressures. Give this one's."),
            )
        if found:
            return max(found, key=lambda kpa: kpa is not None)
        first = date.min, contract.first_meter_id
        fitted = standing.filter(kind__in=FITTINGS, date__lte=day).values_list("date", "meter")
        _day, last = max([self._fitted.get(contract.id, first), *fitted])
        return meters.get(pk=last).pressure

    def note(self, contract: KnownContract, day: date, meter: Meter) -> None:
        self._fitted[contract.id] = day, meter.pk
        if meter.pressure is not None:
            self._places.add(contract.premises_id)
