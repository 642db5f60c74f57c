"""Each contract is told of a change once before it and once after, however late it came in."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.facts.announcements import Announcement
from billing.facts.rises import QUOTED
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.prices.announcements.scheduling import reached
from contracts.locks import BLOCK_SIZE, lock_contracts
from contracts.models import Contract
from contracts.models.requests import Document
from core.db import among
from core.failures import alone, in_blocks

# So that a scheduler that was down still tells them, if late.
_CATCH_UP = timedelta(days=31)


def tell_customers(on: date) -> int:
    count = 0
    for each in Announcement.objects.filter(effective_date__gt=on - _CATCH_UP):
        with alone(each):
            for kind, contracts in _to_be_told(each, on):
                given = Notice.objects.filter(announcement=each, kind=kind)
                wanted = contracts.exclude(Exists(given.filter(contract=OuterRef("pk"))))
                ids = list(wanted.order_by("pk").values_list("pk", flat=True))
                tell = partial(_tell, each, kind, on=on)
                count += sum(in_blocks(Contract, ids, BLOCK_SIZE, tell))
    return count


def _to_be_told(
    announcement: Announcement, on: date
) -> Iterator[tuple[Notice.Kind, QuerySet[Contract]]]:
    effective, told = announcement.effective_date, announcement.notices.all()
    if announcement.withdrawn_date:
        heard = told.filter(Q(sent_date__isnull=False) | Q(message__sent_at__isnull=False))
        knew = Q(pk__in=heard.values("contract")) | Q(pk__in=_quoted(announcement))
        yield Notice.Kind.TERMS_WITHDRAWN, Contract.objects.filter(knew)
        return
    # A leaver is told too, since their move-out may yet be withdrawn.
    contracts = reached(list(announcement.plans), min(on, effective))
    if on >= effective:
        # Whoever has come since was never under the earlier terms.
        earlier = Document.objects.filter(request__contract=OuterRef("pk"), date__lt=effective)
        contracts = contracts.filter(Q(start_date__lt=effective) | Exists(earlier))
    yield Notice.Kind.TERMS_CHANGE, contracts
    if on >= effective:
        plans = [code for code, facts in announcement.plans.items() if facts.get("has_document")]
        yield Notice.Kind.TERMS_CHANGED, contracts.filter(plan__in=plans)


def _quoted(announcement: Announcement) -> QuerySet[Document, Any]:
    """The ids of the contracts whose document gave the new edition."""
    documents = Document.objects.filter(
        kind=Document.Kind.AFTER,
        words__editions__contains=announcement.edition,
        request__contract__isnull=False,
    )
    return documents.values_list("request__contract", flat=True)


def _tell(announcement: Announcement, kind: Notice.Kind, contract_ids: list[int], on: date) -> int:
    lock_contracts(contract_ids)
    unchanged = Announcement.objects.filter(withdrawn_date=announcement.withdrawn_date)
    if not unchanged.filter(pk=announcement.pk).exists():
        return 0
    quoted = set(_quoted(announcement).filter(request__contract__in=among(contract_ids)))
    notices = [
        Notice(contract_id=pk, kind=kind, announcement=announcement, detail=QUOTED * (pk in quoted))
        for pk in contract_ids
    ]
    give_notices(notices, on)
    return len(contract_ids)
