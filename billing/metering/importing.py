"""Stores readings. Every way in comes through here: files, the API, the phone and the admin."""

from collections import defaultdict
from datetime import date
from functools import cache

from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.corrections import Correction
from billing.facts.readings import Reading
from billing.metering import known, stops
from billing.metering.changeovers import Changeovers
from billing.metering.columns import FITTINGS, READING_COLUMNS, check_shape
from billing.metering.known import KnownContract, KnownReading
from billing.metering.pressures import Pressures
from billing.usage.facts import CLOSINGS, ENDINGS, METER_CHANGES, ROUTINE, ReadingKind
from contracts.columns import apply_metering, unknown_supply_point
from contracts.editions import stored_catalogue
from contracts.import_batch import new_meter
from contracts.importers import SupplyPointImporter
from contracts.importing import check_fits_dial
from contracts.models import Contract, Meter
from contracts.requests.dates import index_day
from contracts.terms.events import Opens
from core.bulk import analyze, copy_rows
from core.problems import gettext_noop
from core.tables.importing import contradiction, refuse_differences
from core.tables.reader import BadCell, Row
from core.text import as_stored

_COLUMNS = "contract_id date kind value meter_id estimate retailer_delay disaster".split()
_LATE_ENDING = gettext_noop("An ending or stop was reported for a day that was already billed.")
_TURNS = frozenset({ReadingKind.STOP, ReadingKind.RESUME})
_AWAITED = Contract.Stage.AWAITED.value


class ReadingImporter(SupplyPointImporter):
    columns = READING_COLUMNS

    def __init__(
        self,
        *,
        by_staff: bool = False,
        retailer_id: int | None = None,
        contract_id: int | None = None,
    ) -> None:
        """Staff may reach into billed periods, and see to the correction themselves."""
        self._by_staff = by_staff
        self._retailer_id = retailer_id
        self._contract_id = contract_id

    def begin(self) -> None:
        super().begin()
        self._late_endings: Correction | None = None
        self._unread_switches: list[str] = []
        self._in_force = cache(stored_catalogue().in_force)

    def store(self, rows: list[Row]) -> int:
        self._contracts = known.contracts_at(
            {row["supply_point"] for row in rows}, self._retailer_id
        )
        # A new meter comes before the day's other rows, which may name it.
        rows = sorted(rows, key=lambda row: (row["date"], row["kind"] not in FITTINGS))
        candidates = [
            (contract, row)
            for row in rows
            for contract in self._contracts.get(row["supply_point"], ())
        ]
        self._readings = known.readings_on(
            {
                (c.id, row["date"])
                for c, row in candidates
                if row["date"] <= (c.last_read_date or date.min)
            }
        )
        self._meters = known.meters_at({c.premises_id for c, row in candidates if row["meter"]})
        self._respell_meters(candidates)
        self._pressures = Pressures(candidates)
        self._changeovers = Changeovers(self._contracts, candidates, self._contract_id)
        self._turned: set[int] = set()
        new = []
        for row in rows:
            with row.checked():
                if values := self._new_reading(row):
                    new.append(values)
        copy_rows(Reading, _COLUMNS, new, meanwhile=True)
        self._unread_switches += self._changeovers.unread_switches
        if self._turned:
            stops.report_gas_before_resumptions(self._turned)
        return len(new)

    def notes(self) -> list[str]:
        if not self._unread_switches:
            return []
        note = _("Nobody was in for a switch to us. Enter the index on its request: %(points)s")
        return [note % {"points": ", ".join(self._unread_switches)}]

    def finish(self, stored: int) -> None:
        if stored >= 1000:
            analyze(Reading)

    def _respell_meters(self, candidates: list[tuple[KnownContract, Row]]) -> None:
        serials = defaultdict(list)
        for premises_id, serial in self._meters:
            serials[premises_id].append(serial)
        for contract, row in candidates:
            if row["meter"]:
                row.values["meter"] = as_stored(row["meter"], serials[contract.premises_id])

    def _new_reading(self, row: Row) -> tuple[object, ...] | None:
        check_shape(row, unread_removal=self._by_staff)
        self._apply_metering(row)
        contract = None
        if self._changeovers.expects(row):
            contract = self._changeovers.switching_away(row)
            if contract is None and self._changeovers.opens_a_switch(row):
                return None
        contract = contract or self._contract(row)
        if contract is None:
            return None
        day, kind = row["date"], row["kind"]
        meter_id = self._meter(row, contract)
        same_day = self._readings[contract.id, day]
        if same_day and self._is_repeat(row, meter_id, same_day):
            return None
        late_ending = self._check_against_bills(row, contract)
        if kind in ENDINGS:
            self._changeovers.end(row, contract, meter_id)
        if late_ending:
            self._recheck(contract, day)
        if kind in FITTINGS and meter_id is None:
            meter_id = self._fit_meter(row, contract)
        elif kind in FITTINGS and row["pressure"] is not None:
            refuse_differences(row, {"pressure": Meter.objects.get(pk=meter_id or 0).pressure or 0})
        elif kind in _TURNS:
            self._turned.add(contract.id)
        same_day.append(KnownReading(kind, row["value"], meter_id, row["estimate"], void=False))
        flags = row["retailer_delay"], row["disaster"]
        return contract.id, day, kind.value, row["value"], meter_id, row["estimate"], *flags

    def _apply_metering(self, row: Row) -> None:
        """By the terms of whoever had the gas that the reading ends, or else is first to."""
        there, day = self._contracts.get(row["supply_point"], ()), row["date"]
        if meant := [c for c in there if self._contract_id in (None, c.id)]:
            begun = (c for c in meant if c.end_date is None or day <= c.end_date)
            rule = self._in_force(next(begun, meant[-1]).plan, day).metering
            apply_metering(row, rule, index="value", usage="estimate")

    def _contract(self, row: Row) -> KnownContract | None:
        """None for the reading that a contract starts from, which the contract itself holds."""
        contracts = self._contracts.get(row["supply_point"])
        if not contracts:
            raise unknown_supply_point(row["supply_point"])
        day = row["date"]
        meant = [c for c in contracts if self._contract_id in (None, c.id)]
        # A handover day belongs to the one who leaves.
        covering = next((contract for contract in meant if contract.covers(day)), None)
        for contract in meant:
            if day > contract.start_date or covering not in (None, contract):
                continue
            is_start_value = (row["kind"], row["value"]) == (
                ReadingKind.REGULAR,
                contract.start_value,
            )
            if day == index_day(contract.start_date, contract.opens):
                if row["kind"] is ReadingKind.ADDED:
                    return contract
                if row["kind"] is ReadingKind.REGULAR and contract.stage == _AWAITED:
                    self._changeovers.open(contract, day, row["value"])
                    return None
                if is_start_value:
                    return None
            elif is_start_value and covering and contract.opens == Opens.SWITCH_IN_AGREED:
                # Some terms read the meter on the agreed day itself.
                return None
        if covering is None:
            # Its contract's end was since dated back before it.
            stored = (each for c in meant for each in self._readings[c.id, day])
            if any(_says_the_same(each, row) for each in stored):
                return None
            raise BadCell(
                "date",
                gettext_noop("This supply point has no contract on %(date)s. Check the date."),
                date=day,
            )
        return covering

    def _meter(self, row: Row, contract: KnownContract) -> int | None:
        meter_id = self._meters.get((contract.premises_id, row["meter"]))
        if row["kind"] in FITTINGS:
            check_fits_dial("value", row["value"], row["meter_digits"])
        elif row["meter"] and meter_id is None:
            raise BadCell(
                "meter",
                gettext_noop(
                    "Meter %(serial)s is not at this supply point. If it is new, put its"
                    " removed and installed rows first."
                ),
                serial=row["meter"],
            )
        return meter_id

    def _fit_meter(self, row: Row, contract: KnownContract) -> int:
        meter = new_meter(row, contract.premises_id)
        if meter.pressure is None:
            meter.pressure = self._pressures.carried_over(contract, row["date"])
        meter.save()
        self._pressures.note(contract, row["date"], meter)
        return self._meters.setdefault((contract.premises_id, meter.serial), meter.pk)

    def _is_repeat(self, row: Row, meter_id: int | None, same_day: list[KnownReading]) -> bool:
        kind = row["kind"]
        rivals = ROUTINE if kind in ROUTINE else ENDINGS if kind in ENDINGS else {kind}
        # It was taken for the last before a switch, which may have been undone since.
        lasts = (each for each in same_day if each.kind == ReadingKind.SWITCH_OUT)
        if kind in ROUTINE and not self._by_staff and any(_says_the_same(e, row) for e in lasts):
            return True
        alike = [
            each
            for each in same_day
            if each.kind in rivals
            and (not row["meter"] or each.meter_id is None or each.meter_id == meter_id)
            # A voided row must not come back with its file, but staff may enter it afresh.
            and not (each.void and self._by_staff)
        ]
        if any(
            (e.kind, e.value, e.estimate) == (kind, row["value"], row["estimate"]) for e in alike
        ):
            return True
        for each in alike:
            if not each.void:
                column = next(
                    c for c in ("kind", "value", "estimate") if getattr(each, c) != row[c]
                )
                raise contradiction(column, row[column], getattr(each, column))
        return False

    def _check_against_bills(self, row: Row, contract: KnownContract) -> bool:
        """Whether the row changes how the last billed period ended."""
        day, kind = row["date"], row["kind"]
        if self._by_staff or contract.billed_to is None or day > contract.billed_to:
            return False
        if day == contract.billed_to and kind not in ROUTINE:
            return kind in CLOSINGS
        if kind in METER_CHANGES and _only_estimates_since(contract, day):
            return False
        raise BadCell(
            "date",
            gettext_noop(
                "This contract is billed up to %(billed)s. Check the date, or add the reading"
                " in the admin as a correction."
            ),
            billed=contract.billed_to,
        )

    def _recheck(self, contract: KnownContract, day: date) -> None:
        self._late_endings = self._late_endings or Correction.objects.create(reason=_LATE_ENDING)
        self._late_endings.rechecks.create(contract_id=contract.id, first_date=day, last_date=day)


def _says_the_same(stored: KnownReading, row: Row) -> bool:
    became_last = stored.kind == ReadingKind.SWITCH_OUT and row["kind"] in ROUTINE
    return stored.value == row["value"] and (stored.kind == row["kind"] or became_last)


def _only_estimates_since(contract: KnownContract, day: date) -> bool:
    later = Bill.objects.periods().filter(contract=contract.id, end_date__gte=day)
    return not later.exclude(indexes="").exists()
