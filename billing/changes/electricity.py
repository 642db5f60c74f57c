"""合算請求: the days on which the partner electricity bills were notified."""

from datetime import date

from django.utils import timezone

from billing.bills.billing import bill_contracts
from billing.bills.models import Bill
from billing.changes.models import Postponement
from billing.corrections.requesting import Why, recheck
from contracts import columns
from contracts.editions import stored_catalogue
from contracts.locks import lock_all_contracts
from contracts.models import Contract
from contracts.terms.events import Closes
from core.months import add_months
from core.problems import gettext_noop
from core.tables import cells
from core.tables.importing import Importer, refuse_differences
from core.tables.reader import BadCell, Column, Row

_WHY = Why(gettext_noop("The payment dates now follow those of your electricity bill."))
_KIND = Postponement.Kind.ELECTRICITY


class ElectricityImporter(Importer):
    columns = (
        columns.SUPPLY_POINT,
        Column("month", cells.month, ("検針月", "ガス検針月", "対象月", "年月"), required=True),
        Column("date", cells.day, ("電気確定通知日", "確定通知日", "通知日"), required=True),
    )

    def begin(self) -> None:
        lock_all_contracts()
        self._catalogue = stored_catalogue()
        self._moved: list[int] = []

    def store(self, rows: list[Row]) -> int:
        found = Contract.objects.filter(
            premises__supply_point__in={row["supply_point"] for row in rows}
        )
        contracts: dict[str, list[Contract]] = {}
        for contract in found.select_related("premises").order_by("start_date"):
            contracts.setdefault(contract.premises.supply_point, []).append(contract)
        stored = Postponement.objects.filter(contract__in=found, kind=_KIND)
        known = {(each.contract_id, each.month): each.date for each in stored}
        new = {}
        for row in rows:
            with row.checked():
                key = self._contract(row, contracts.get(row["supply_point"], [])).pk, row["month"]
                if key in known:
                    refuse_differences(row, {"date": known[key]})
                else:
                    known[key] = new[key] = row["date"]
        Postponement.objects.bulk_create(
            Postponement(contract_id=pk, kind=_KIND, month=month, date=day)
            for (pk, month), day in new.items()
        )
        self._note_bills_to_move(new)
        return len(new)

    def finish(self, stored: int) -> None:
        if ids := recheck(Bill.objects.filter(pk__in=self._moved), _WHY, always=True):
            bill_contracts(ids, on=timezone.localdate())

    def _contract(self, row: Row, contracts: list[Contract]) -> Contract:
        month = row["month"]
        if not contracts:
            raise columns.unknown_supply_point(row["supply_point"])
        if not month <= row["date"] < add_months(month, 6):
            raise BadCell("date", gettext_noop("It is not in the six months from the reading."))
        begun = [contract for contract in contracts if contract.start_date < add_months(month, 1)]
        if not begun or (begun[-1].end_date or month) < month:
            raise BadCell("month", gettext_noop("This supply point has no contract in that month."))
        if not self._catalogue.in_force(begun[-1].plan, month).provisions.joint_billing:
            raise BadCell(
                "supply_point", gettext_noop("Its terms do not bill gas with electricity.")
            )
        return begun[-1]

    def _note_bills_to_move(self, new: dict[tuple[int, date], date]) -> None:
        bills = Bill.objects.periods().exclude(closes=Closes.MOVE_OUT)
        for bill in bills.filter(
            contract__in={pk for pk, _ in new},
            end_date__gte=min((month for _, month in new), default=date.max),
        ):
            if new.get((bill.contract_id, bill.month), date.min) > bill.obligation_date:
                self._moved.append(bill.pk)
