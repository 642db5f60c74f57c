"""What the home page says of one contract: how much, by when, and what changed."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from billing.bills import history
from billing.bills.models import Bill
from billing.bills.statement import Statement
from billing.payments.choice import Way, ways_to_pay
from billing.rounds import self_readings
from contracts.models import Contract
from core import wording
from safety.visits.models import Visit


class Change(NamedTuple):
    label: str
    before: str
    now: str
    difference: str


@dataclass(frozen=True)
class Overview:
    contract: Contract
    can_send_reading: bool
    overdue: int
    unpaid_bill_ids: set[int]
    bill: Bill | None = None
    previous: Bill | None = None

    @property
    def visits(self) -> QuerySet[Visit]:
        return self.contract.visits.for_customers().open().select_related("slot")

    @property
    def rise(self) -> int:
        return self.bill.total - self.previous.total if self.bill and self.previous else 0

    @property
    def size_of_change(self) -> int:
        return abs(self.rise)

    @property
    def changes(self) -> list[Change]:
        now, before = self.bill, self.previous
        if not (now and before):
            return []
        prices = Statement(before).unit_price, Statement(now).unit_price
        figures: list[tuple[str, Callable[..., str], Decimal | int, Decimal | int]] = [
            (_("Amount billed"), wording.yen, before.total, now.total),
            (_("Usage"), wording.cubic_metres, before.usage, now.usage),
            (_("Days"), wording.days, before.days, now.days),
            (_("Price per m³"), wording.yen, *prices),
        ]
        return [
            Change(label, show(old), show(new), show(new - old, signed=True))
            for label, show, old, new in figures
        ]


def overview(contract: Contract, today: date) -> Overview:
    latest = history.billed_periods(contract).select_related("basis")[:2]
    owed = ways_to_pay([contract.pk], today)
    overdue = sum(o.amount for o, way in owed if o.due_date < today and way is not Way.UNDER_WAY)
    unpaid = {each.bill_id for each, _way in owed}
    return Overview(contract, self_readings.can_send(contract, today), overdue, unpaid, *latest)
