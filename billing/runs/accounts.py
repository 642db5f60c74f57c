"""What a pass of billing knows about one contract. `loading` reads it from the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.books.extras import Extra
from billing.facts.timeline import Timeline
from billing.rating.sundries import Sundry, netted
from billing.runs.capacities import Capacities
from billing.runs.sundries import Sundries
from billing.usage.facts import Agreement, Gauge, Measured, Outage, Position, Read
from contracts.terms.volumes import M3, volume_from
from core.money import Round


class OpenRecheck(NamedTuple):
    id: int
    correction_id: int
    first_date: date
    last_date: date
    always: bool
    # The contract was at the wrong premises, and has been moved.
    was_misplaced: bool = False


class Standing(NamedTuple):
    """A standing bill that this pass may have to replace."""

    id: int
    start: date
    end: date
    closes: str
    usage: M3
    indexes: str
    charge: int
    tax: int
    total: int
    untaxed: int
    tax_percent: Decimal
    obligation_date: date
    counted_from: date | None = None
    holder_id: int = 0
    tax_round: Round = Round.DOWN
    # These, its total and its tax are as they stand after the lines that were `allowed` later.
    sundries: Sequence[Sundry] = ()
    allowed: Sequence[Sundry] = ()

    def allowing(self, lines: Sequence[Sundry]) -> "Standing":
        return self._replace(
            total=self.total + sum(line.amount for line in lines),
            tax=self.tax + sum(line.tax for line in lines),
            sundries=tuple(netted([*self.sundries, *lines])),
            allowed=tuple(lines),
        )


class Addressee(NamedTuple):
    """A holder, as a bill names and reaches them."""

    holder_id: int
    customer_number: str
    customer_name: str
    email: str
    wants_paper: bool
    # The day of the name change that ended their time.
    until: date = date.max


@dataclass(slots=True)
class Account:
    contract_id: int
    premises_id: int
    retailer_id: int
    district_id: int | None
    base_day: int | None
    plan: str
    discount: str
    annual_volume: int
    end_date: date | None
    email: str
    customer_number: str
    customer_name: str
    postcode: str
    address: str
    wants_paper: bool
    stage: str
    last_sequence: int
    # Of the bill that was issued last.
    last_obligation_date: date
    position: Position
    anchor_sequence: int
    readings: list[Read] = field(default_factory=list)
    gauges: dict[int, Gauge] = field(default_factory=dict)
    agreements: dict[date, Agreement] = field(default_factory=dict)
    outages: list[Outage] = field(default_factory=list)
    standing: list[Standing] = field(default_factory=list)
    # Those waiting for a bill, and those on the standing bills.
    extras: list[Extra] = field(default_factory=list)
    rechecks: list[OpenRecheck] = field(default_factory=list)
    timeline: Timeline | None = None
    capacities: Capacities | None = None
    holder_id: int = 0
    # Those before a name change, oldest first.
    former: Sequence[Addressee] = ()
    # Of the discount that it began with.
    discount_since: date = date.max
    sundries: Sundries | None = None
    # Each is a day in a period, the yen that are waived, and the least that they leave.
    waivers: Sequence[tuple[date, int, int]] = ()
    # The first later day on which a reading that was entered ahead counts, or one goes missing.
    quiet_until: date = date.max

    @property
    def holder(self) -> Addressee:
        return Addressee(
            self.holder_id, self.customer_number, self.customer_name, self.email, self.wants_paper
        )

    def addressee(self, period: Measured | None) -> Addressee:
        """A bill is for the holder of its period, and one with no period for the present one."""
        for earlier in self.former:
            if period and period.end <= earlier.until:
                return earlier
        return self.holder


def pack_indexes(indexes: Mapping[int, M3] | None) -> str:
    return " ".join([f"{meter}:{index}" for meter, index in sorted((indexes or {}).items())])


def unpack_indexes(packed: str) -> dict[int, M3]:
    pairs = (each.split(":") for each in packed.split())
    return {int(meter): volume_from(index) for meter, index in pairs}
