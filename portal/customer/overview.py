"""What the home page says of one contract: how much, by when, and what changed."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.advice.bill_changes import earlier_bills
from billing.advice.changed_lines import Line, changed_lines
from billing.books import history
from billing.books.bills import Bill
from billing.documents.outlook import Outlook, outlook_of
from billing.metering.rounds import self_readings
from billing.payments.stores.models import shows_barcodes
from billing.receivables.ways_to_pay import Unsettled, unsettled
from contracts.models import Contract
from core import wording
from portal.web.charts import monthly_chart
from safety.visits.models import Visit


@dataclass(frozen=True)
class Change:
    before: Bill
    now: Bill
    is_yearly: bool = False

    @property
    def rise(self) -> int:
        return self.now.total - self.before.total

    @property
    def title(self) -> str:
        if self.is_yearly:
            titles = (
                _("The same as a year ago"),
                _("%(amount)s more than a year ago"),
                _("%(amount)s less than a year ago"),
            )
        else:
            titles = (
                _("The same as the last bill"),
                _("%(amount)s more than the last bill"),
                _("%(amount)s less than the last bill"),
            )
        return titles[(self.rise > 0) - (self.rise < 0)] % {"amount": wording.yen(abs(self.rise))}

    @property
    def parts(self) -> list[Line]:
        return list(changed_lines(self.before, self.now))


@dataclass(frozen=True)
class Overview:
    contract: Contract
    can_send_reading: bool
    overdue: int
    unpaid_bill_ids: set[int]
    bill: Bill | None = None
    previous: Bill | None = None
    owed: list[Unsettled] | None = None

    @cached_property
    def outlook(self) -> Outlook:
        return outlook_of(self.contract, timezone.localdate(), self.owed)

    @property
    def has_ended(self) -> bool:
        return self.contract.has_ended(timezone.localdate())

    @property
    def chart(self) -> Any:
        months = history.monthly_usage(self.contract, 12)
        return monthly_chart([(m.month, m.usage_year_before, m.usage) for m in months])

    @property
    def has_barcodes(self) -> bool:
        return self.outlook.has_slips and shows_barcodes(self.contract.customer.retailer)

    @property
    def visits(self) -> QuerySet[Visit]:
        return self.contract.visits.for_customers().open().select_related("slot")

    @property
    def change(self) -> Change | None:
        return Change(self.previous, self.bill) if self.bill and self.previous else None


def overview(contract: Contract, today: date) -> Overview:
    latest = history.billed_periods(contract).select_related("basis__terms")[:2]
    owed = unsettled([contract.pk], today)
    overdue = sum(
        each.owed.amount for each in owed if each.is_overdue(today) and not each.owed.paused
    )
    unpaid = {each.owed.bill_id for each in owed}
    bill, previous, *_none = *latest, None, None
    can_send = self_readings.can_send(contract, today)
    return Overview(contract, can_send, overdue, unpaid, bill, previous, owed)


def changes_in(bill: Bill) -> list[Change]:
    earlier = earlier_bills(bill) if bill.gas and bill.stands else ()
    return [Change(before, bill, bool(place)) for place, before in enumerate(earlier) if before]
