"""Bills that never reached their customer."""

from django.db.models import Q

from billing.bills.models import BILL_READY, Bill
from billing.collections.models import Notice
from core.db import among
from core.models import Message


def undelivered(bill_ids: set[int]) -> set[int]:
    """Of these, the ones that whoever must pay them has not been told of."""
    if not bill_ids:
        return set()
    given_up = Message.objects.filter(topic=BILL_READY, next_attempt_at=None, sent_at=None)
    lost = [int(pk) for pk in given_up.values_list("payload", flat=True) if pk.isdecimal()]
    by_mail_alone = Q(holder__until_date=None, holder__customer__wants_paper=False)
    # A new holder learns of an earlier one's bills from a letter of their own.
    unposted = Notice.objects.filter(
        kind=Notice.Kind.INHERITED, sent_date=None, withdrawn=False, message=None
    )
    contracts = list(unposted.values_list("contract", flat=True))
    if bill_ids.isdisjoint(lost) and not contracts:
        return set()
    bills = Bill.objects.filter(
        (by_mail_alone & Q(pk__in=among(lost)))
        | Q(holder__until_date__isnull=False, contract__in=among(contracts)),
        pk__in=among(bill_ids),
    )
    return set(bills.values_list("pk", flat=True))
