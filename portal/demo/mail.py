"""A household whose mail has bounced."""

from datetime import date

from billing.books.bills import BILL_READY
from billing.books.history import billed_periods
from core.models import Message
from portal.demo.households import contract_at
from portal.workflows.undelivered import record_bounce

# By its place in the sample data.
UNREACHED = 2


def fill(today: date) -> None:
    contract = contract_at(UNREACHED)
    message, _is_new = Message.objects.get_or_create(
        topic=BILL_READY,
        recipient=contract.customer.email,
        payload=str(billed_periods(contract)[0].pk),
    )
    record_bounce(message, "550 5.1.1 宛先不明（サンプル）", today, is_dead=True)
