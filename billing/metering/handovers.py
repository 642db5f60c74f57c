"""The next occupant starts where the last one finished, or above: no gas is billed to both."""

from billing.metering.models import Reading
from billing.usage.facts import ENDINGS, Gauge, ReadingKind
from billing.usage.volume import advance
from contracts.importing import ContractImporter
from contracts.models import Contract
from core.problems import gettext_noop
from core.tables.reader import BadCell, Row


def check_handover(column: str, left_at: int, starts_at: int) -> None:
    if advance(Gauge(""), left_at, starts_at) is None:
        raise BadCell(
            column,
            gettext_noop(
                "One contract ends at index %(end)s and the next starts below it, at %(start)s."
                " Check both."
            ),
            end=left_at,
            start=starts_at,
        )


def last_meter_id(contract_id: int, first_meter_id: int) -> int:
    fitted = Reading.objects.filter(contract=contract_id, kind=ReadingKind.INSTALLED, void=False)
    return fitted.order_by("date").values_list("meter", flat=True).last() or first_meter_id


def check_start(earlier: Contract, serial: str, start_value: int) -> None:
    last = Reading.objects.filter(contract=earlier.pk, kind__in=ENDINGS, void=False).first()
    if last is None or last.value is None:
        return
    meter_id = last.meter_id or last_meter_id(earlier.pk, earlier.first_meter_id)
    if earlier.premises.meter_set.filter(pk=meter_id, serial=serial).exists():
        check_handover("start_value", last.value, start_value)


class MeteredContractImporter(ContractImporter):
    def check_follows(self, row: Row, earlier: Contract) -> None:
        check_start(earlier, row["meter"], row["start_value"])
