"""Bills that never reached their customer."""

from django.db.models import Q

from billing.bills.models import BILL_READY, Bill
from core.db import among
from core.models import Message


def undelivered(bill_ids: set[int]) -> set[int]:
    """Of these, the ones whose only way to whoever must pay was a mail that was given up."""
    if not bill_ids:
        return set()
    given_up = Message.objects.filter(topic=BILL_READY, next_attempt_at=None, sent_at=None)
    lost = given_up.filter(payload__in=[str(pk) for pk in bill_ids]).values_list(
        "payload", flat=True
    )
    if not lost:
        return set()
    told_otherwise = Q(holder__customer__wants_paper=True) | Q(holder__until_date__isnull=False)
    bills = Bill.objects.filter(pk__in=among(map(int, lost))).exclude(told_otherwise)
    return set(bills.values_list("pk", flat=True))
