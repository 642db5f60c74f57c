"""What the readings say of the time during which supply was stopped."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter

from billing.facts.readings import Reading
from billing.runs.holds import StrayGas
from billing.runs.stray_gas import report_stray_gas
from billing.usage.facts import METER_CHANGES, Gauge, ReadingKind, Stray
from billing.usage.volume import advance
from core.problems import gettext_noop
from core.tables.reader import BadCell

_TURNS = ReadingKind.STOP, ReadingKind.RESUME


def check_can_end(contract_id: int, day: date) -> None:
    """Readings after the last day are in its way, unless they only show that a stop held."""
    standing = Reading.objects.filter(contract=contract_id, void=False).order_by("date", "pk")
    if not standing.filter(date__gt=day).exists():
        return
    turn = standing.filter(kind__in=_TURNS).last()
    is_off = turn is not None and turn.kind == ReadingKind.STOP and turn.date <= day
    if not (turn and is_off and _stood_still(list(standing.filter(date__gte=turn.date)))):
        raise BadCell("date", gettext_noop("The contract has later readings, so it cannot end."))


def _stood_still(readings: Sequence[Reading]) -> bool:
    """`readings` are those from the day of a stop on."""
    at_rest = ReadingKind.STOP, ReadingKind.INSTALLED, ReadingKind.ADDED
    indexes = {None, *(each.value for each in readings if each.kind in at_rest)}
    return all(each.value in indexes for each in readings if each.date > readings[0].date)


def report_gas_before_resumptions(contract_ids: Iterable[int]) -> None:
    """It is billed with the next period, so no hold would show it."""
    found = Reading.objects.filter(
        contract__in=contract_ids, kind__in=(*_TURNS, *METER_CHANGES), void=False
    ).select_related("contract")
    for _pk, group in groupby(found.order_by("contract", "date", "pk"), attrgetter("contract_id")):
        events = list(group)
        named = {each.meter_id for each in events if each.kind in _TURNS} - {None}
        for meter_id in named or {None}:
            own = (each for each in events if not named or each.meter_id in (meter_id, None))
            for stop, resume in pairwise(own):
                if (stop.kind, resume.kind) != _TURNS:
                    continue
                if m3 := advance(Gauge(""), stop.value or 0, resume.value or 0):
                    stray = Stray(stop.date, resume.date, m3)
                    report_stray_gas(stop.contract.premises_id, StrayGas.During.STOP, stray)
