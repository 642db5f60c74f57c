"""What a meter reader needs at the door, and takes back."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction

from billing.metering.mending import Record, store_readings
from billing.metering.rounds.models import Round
from billing.metering.rounds.progress import contracts_in
from billing.runs.checks import measure_accounts
from billing.runs.loading import load_accounts
from billing.usage.facts import Held, ReadingKind, Reason
from contracts.editions import stored_catalogue
from contracts.models import Contract, Meter
from contracts.terms.volumes import M3
from core.batches import batched

# A readings file, with what the reader needs beside it.
SHEET_HEADINGS = "supply_point meter date value kind name address last_value".split()
_ODD = Reason.FALLING_INDEX, Reason.HIGH_USAGE, Reason.GAS_WHILE_STOPPED


class Dial(NamedTuple):
    serial: str
    last_index: M3


def dials_of(contracts: Sequence[Contract], on: date) -> dict[int, list[Dial]]:
    """The meters in place, by contract, each with its last believable index."""
    accounts = load_accounts([contract.pk for contract in contracts], on)
    meters = Meter.objects.filter(premises__in=[contract.premises_id for contract in contracts])
    serials = dict(meters.values_list("pk", "serial"))
    measured = measure_accounts(accounts, stored_catalogue(), on)
    return {
        account.contract_id: [Dial(serials[meter], index) for meter, index in found.indexes.items()]
        for account, found in zip(accounts, measured, strict=True)
    }


def sheet_rows(rounds: Sequence[Round]) -> Iterator[tuple[object, ...]]:
    """The meters that are still to be read."""
    for round_ in rounds:
        remaining = contracts_in(round_).filter(state="missing").iterator()
        for batch in batched(remaining, 1000):
            dials = dials_of(batch, round_.date)
            for contract in batch:
                premises, name = contract.premises, contract.customer.name
                for serial, index in dials.get(contract.pk, ()):
                    to_fill = premises.supply_point, serial, round_.date, "", ""
                    yield *to_fill, name, premises.address, index


def index_records(kind: ReadingKind, values: Mapping[str, M3], day: date) -> list[Record]:
    """Indexes by meter number. A lone meter goes unnamed, in case it was exchanged unreported."""
    return [
        {
            "kind": kind,
            "date": day,
            "value": value,
            "meter": serial if len(values) > 1 else None,
        }
        for serial, value in values.items()
    ]


@transaction.atomic
def take_reading(
    contract: Contract, records: Sequence[Record], day: date, *, sure: bool
) -> Held | None:
    """An odd reading comes back unstored, unless the reader is sure. The office still checks."""
    store_readings(contract, records, by_staff=False)
    if sure:
        return None
    for found in measure_accounts(load_accounts([contract.pk], day), stored_catalogue(), day):
        held = found.held
        if held and held.day == day and held.reason in _ODD:
            transaction.set_rollback(True)
            return held
    return None
