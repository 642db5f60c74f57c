"""A price rise that may be refused waits for each customer's notice of it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from billing.facts.announcements import Announcement
from billing.notices.models import Notice
from core.db import among

# A notice's detail, when the customer's contract document had already given the change.
QUOTED = "quoted"
_NOT_YET = date(9000, 1, 1)


class Rise(NamedTuple):
    leave_by: date
    effective_date: date


def rise_for(announcement: Announcement, plan: str, heard: date) -> Rise | None:
    """The days that hold for someone who was told on `heard`. None with no right to leave.

    Told after the last day to leave, they get as long to decide as the terms put between that
    day and the rise.
    """
    if not (last := announcement.plans.get(plan, {}).get("leave_by")):
        return None
    rise = Rise(date.fromisoformat(last), announcement.effective_date)
    if heard <= rise.leave_by:
        return rise
    gap = rise.effective_date - rise.leave_by
    return Rise(heard + gap, heard + 2 * gap)


def heard_on(notice: Notice, today: date) -> date:
    """One that has not gone cannot be heard before today."""
    return date.min if notice.detail == QUOTED else notice.left_date or today


def put_off(contract_ids: Iterable[int]) -> dict[int, dict[tuple[str, str], date]]:
    """By contract, then by edition and plan: the later day on which a rise reaches it."""
    rises = {
        each.pk: each
        for each in Announcement.objects.filter(withdrawn_date=None)
        if any(facts.get("leave_by") for facts in each.plans.values())
    }
    later: dict[int, dict[tuple[str, str], date]] = defaultdict(dict)
    if not rises:
        return later
    in_time = Q(detail=QUOTED)
    for pk, each in rises.items():
        last = min(filter(None, (facts.get("leave_by") for facts in each.plans.values())))
        in_time |= Q(announcement=pk, sent_date__lte=last)
    notices = Notice.objects.filter(
        announcement__in=rises, kind=Notice.Kind.TERMS_CHANGE, contract__in=among(contract_ids)
    )
    for notice in notices.exclude(in_time).select_related("message"):
        announcement = rises[notice.announcement_id or 0]
        for plan in announcement.plans:
            rise = rise_for(announcement, plan, heard_on(notice, _NOT_YET))
            if rise and rise.effective_date > announcement.effective_date:
                later[notice.contract_id or 0][announcement.edition, plan] = rise.effective_date
    return later
