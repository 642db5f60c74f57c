"""Each contract is told once, even one that comes in after the edition was scheduled."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q

from billing.announcements.models import Announcement
from billing.announcements.scheduling import reached
from billing.collections.models import Notice
from billing.collections.notices import give_notices
from contracts.locks import BLOCK_SIZE, lock_contracts
from core.batches import batched

# So that a scheduler that was down still tells them, if late.
_CATCH_UP = timedelta(days=31)


def tell_customers(on: date) -> int:
    count = 0
    for each in Announcement.objects.filter(effective_date__gt=on - _CATCH_UP):
        given = Notice.objects.filter(announcement=each)
        if each.withdrawn_date:
            kind = Notice.Kind.TERMS_WITHDRAWN
            heard = given.filter(Q(sent_date__isnull=False) | Q(message__sent_at__isnull=False))
            wanted = set(heard.values_list("contract", flat=True))
        else:
            kind, contracts = (
                Notice.Kind.TERMS_CHANGE,
                reached(list(each.plans), each.effective_date),
            )
            wanted = set(
                contracts.filter(start_date__lt=each.effective_date).values_list("pk", flat=True)
            )
        wanted -= set(given.filter(kind=kind).values_list("contract", flat=True))
        count += sum(_tell(each, kind, ids, on) for ids in batched(sorted(wanted), BLOCK_SIZE))
    return count


@transaction.atomic
def _tell(announcement: Announcement, kind: Notice.Kind, contract_ids: list[int], on: date) -> int:
    lock_contracts(contract_ids)
    unchanged = Announcement.objects.filter(withdrawn_date=announcement.withdrawn_date)
    if not unchanged.filter(pk=announcement.pk).exists():
        return 0
    give_notices(
        [Notice(contract_id=pk, kind=kind, announcement=announcement) for pk in contract_ids], on
    )
    return len(contract_ids)
