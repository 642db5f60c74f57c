"""The next occupant starts where the last one finished, or above: no gas is billed to both."""

from billing.metering.models import Reading
from billing.usage.facts import ENDINGS, Gauge, ReadingKind
from billing.usage.volume import advance
from contracts.importing import ContractImporter, check_fits_dial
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


def open_at(contract: Contract, index: int) -> None:
    """Gives an accepted contract the index that it starts from."""
    before = Contract.objects.filter(premises=contract.premises, start_date__lt=contract.start_date)
    if earlier := before.order_by("start_date").last():
        check_start(earlier, contract.first_meter.serial, index)
    check_fits_dial("value", index, contract.first_meter.digits)
    contract.start_value, contract.stage = index, Contract.Stage.USUAL
    contract.save(update_fields=["start_value", "stage"])


class MeteredContractImporter(ContractImporter):
    def check_follows(self, row: Row, earlier: Contract) -> None:
        check_start(earlier, row["meter"], row["start_value"])
