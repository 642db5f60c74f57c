"""Usage from before a contract's first day here."""

from collections import defaultdict
from functools import cache

from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from billing.adoption.importing import CONTRACT_START, with_contracts
from billing.facts.past_usage import PastUsage
from contracts import columns
from contracts.editions import stored_catalogue
from contracts.importers import SupplyPointImporter
from contracts.models import Contract
from core.bulk import Pending
from core.db import among
from core.problems import gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import refuse_differences
from core.tables.reader import BadCell, Row
from core.tables.spans import history


class UsageImporter(SupplyPointImporter):
    columns = (
        columns.SUPPLY_POINT,
        Column("start", cells.day, ("開始日", "期間開始日"), required=True, span=history(5)),
        Column(
            "end", cells.day, ("終了日", "検針日", "期間終了日"), required=True, span=history(5)
        ),
        columns.USAGE,
        Column("charge", cells.whole(0, 10**10), ("料金", "ガス料金", "請求額"), unit=columns.YEN),
        CONTRACT_START,
    )

    def begin(self) -> None:
        super().begin()
        self._in_force = cache(stored_catalogue().in_force)

    def store(self, rows: list[Row]) -> int:
        owned = list(with_contracts(rows))
        known: dict[int, list[PastUsage]] = defaultdict(list)
        for past in PastUsage.objects.filter(contract__in=among({c.pk for _row, c in owned})):
            known[past.contract_id].append(past)
        new, latest = Pending(len(rows), PastUsage), []
        count = 0
        for row, contract in owned:
            with row.checked():
                rule = self._in_force(contract.plan, contract.start_date).metering
                columns.apply_metering(row, rule, usage="usage")
                if _is_new(row, contract, known[contract.pk]):
                    past = PastUsage(
                        contract=contract,
                        start_date=row["start"],
                        end_date=row["end"],
                        usage=row["usage"],
                        charge=row["charge"],
                    )
                    known[contract.pk].append(new.add(past))
                    count += 1
                    if (
                        contract.previous_usage is None
                        and (contract.start_date - row["end"]).days == 1
                    ):
                        latest.append(Contract(pk=contract.pk, previous_usage=row["usage"]))
        new.save()
        Contract.objects.bulk_update(latest, ["previous_usage"], batch_size=500)
        return count

    def notes(self) -> list[str]:
        totals = PastUsage.objects.aggregate(
            count=Count("pk"), m3=Sum("usage", default=0), yen=Sum("charge", default=0)
        )
        return [
            _("Past periods brought in: %(count)s, with %(m3)s m³ and %(yen)s yen in all.") % totals
        ]


def _is_new(row: Row, contract: Contract, known: list[PastUsage]) -> bool:
    if row["end"] < row["start"]:
        raise BadCell("end", gettext_noop("The last day is before the first."))
    if row["end"] >= contract.start_date:
        raise BadCell(
            "end",
            gettext_noop("Days from %(date)s on are billed here, from readings."),
            date=contract.start_date,
        )
    for past in known:
        if past.start_date <= row["end"] and row["start"] <= past.end_date:
            refuse_differences(
                row,
                {
                    "start": past.start_date,
                    "end": past.end_date,
                    "usage": past.usage,
                    "charge": past.charge,
                },
            )
            return False
    return True
