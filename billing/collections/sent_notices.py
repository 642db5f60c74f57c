"""Putting on record that notices went, which starts their cases' days."""

from datetime import date
from functools import partial

from django.db.models import QuerySet

from billing.notices.giving import unsent
from billing.notices.models import Notice
from billing.rating.timetable import earliest_action
from billing.receivables.cases import Case
from contracts.editions import stored_catalogue
from contracts.locks import BLOCK_SIZE, lock_contracts
from contracts.terms.catalogue import Catalogue
from core.db import among
from core.failures import in_blocks


def confirm_mailed(on: date) -> None:
    mark_sent(unsent().filter(message__sent_at__isnull=False), on)


def mark_sent(notices: QuerySet[Notice], on: date) -> int:
    """The time allowed runs from today, however long ago the notice was written."""
    ids = list(notices.order_by("contract").values_list("pk", flat=True))
    mark = partial(_mark_sent, notices=notices, catalogue=stored_catalogue(), on=on)
    return sum(in_blocks(Notice, ids, BLOCK_SIZE, mark))


def _mark_sent(ids: list[int], notices: QuerySet[Notice], catalogue: Catalogue, on: date) -> int:
    block = notices.filter(pk__in=among(ids))
    lock_contracts(filter(None, block.values_list("contract", flat=True)))
    # Asked again under the lock, since a mail may have bounced meanwhile.
    waiting = unsent().filter(pk__in=block.values("pk"), date__lte=on)
    warnings = list(waiting.exclude(action_date=None).select_related("case", "contract"))
    count = waiting.update(sent_date=on)
    firsts = Notice.objects.filter(
        case__in={n.case_id for n in warnings}, withdrawn=False, kind__endswith="_1"
    )
    first_sent = dict(firsts.values_list("case", "sent_date"))
    cases = []
    for notice in warnings:
        assert notice.case
        rule = catalogue.in_force(notice.about.plan, on).non_payment
        is_second = notice.kind == notice.case.notice_kinds[1]
        notice.action_date = earliest_action(
            first_sent[notice.case.pk] or on, on if is_second else None, rule
        )
        if is_second:
            cases.append(Case(pk=notice.case_id, action_date=notice.action_date))
    Notice.objects.bulk_update(warnings, ["action_date"])
    Case.objects.bulk_update(cases, ["action_date"])
    return count
