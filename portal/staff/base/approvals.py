"""Putting a task up for approval, and showing what it would do."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _

from billing.receivables.clearance.second_person import Matter
from contracts.models import Holder
from core.batches import batched
from core.db import among, lock
from core.problems import Problem, gettext_noop
from core.wording import yen
from portal.oversight.masking import account_for
from portal.oversight.models import Approval
from portal.oversight.trail import subject_of

_CHANGED = gettext_noop(
    "It has lapsed: the amount, the account or the customer is no longer the one"
    " that was shown. Nothing was done. It can be asked for again."
)


class Lapsed(Problem):
    """What was asked for is no longer what would be done."""

    def __init__(self, template: str = _CHANGED) -> None:
        super().__init__(template)


def ask_for_approval(
    task: Any,
    entered: dict[str, Any],
    summary: Iterable[Sequence[str]],
    matters: Sequence[Matter],
    subject: Model | None = None,
) -> Approval:
    """Asking twice for the same thing makes one approval, whatever reason is given."""
    request: HttpRequest = task.request
    lock("approvals")
    with translation.override(settings.LANGUAGE_CODE):
        facts = {
            "title": str(task.title),
            "permission": task.permission,
            "subject": subject_of(subject or task.record),
            "summary": list(summary),
            "retailer_ids": _retailers_in(matters) or sorted(task.user.retailer_ids or ()),
        }
    same = {"path": request.path, "matters": as_stored(matters), "asked_by_id": request.user.pk}
    waiting = Approval.objects.filter(approved=None, **same)
    approval = next(
        (each for each in waiting if each.data | {"reason": ""} == entered | {"reason": ""}), None
    ) or Approval.objects.create(data=entered, **same, **facts)
    messages.info(request, task.awaiting)
    return approval


def as_stored(matters: Sequence[Matter]) -> list[dict[str, Any]]:
    return list(json.loads(json.dumps([each._asdict() for each in matters])))


def _retailers_in(matters: Sequence[Matter]) -> list[int]:
    holders = Holder.objects.filter(pk__in=among({each.holder_id or 0 for each in matters}))
    ids = {each.retailer_id for each in matters}
    return sorted(filter(None, ids.union(holders.values_list("customer__retailer", flat=True))))


def headings() -> tuple[str, ...]:
    return _("work"), _("customer"), _("amount"), _("Account or reference")


def in_words(stored: Sequence[dict[str, Any]], user: Any) -> Iterator[tuple[str, ...]]:
    for batch in batched((Matter(**each) for each in stored), 1000):
        found = Holder.objects.select_related("customer", "contract__premises")
        holders = found.in_bulk({each.holder_id or 0 for each in batch})
        for each in batch:
            holder = holders.get(each.holder_id)
            whose = holder and f"{holder.customer.name} {holder.contract.premises.supply_point}"
            account = account_for(each.account, user) if each.account else ""
            yield (
                _(each.what),
                whose or "",
                yen(each.amount) if each.amount or not (account or each.note) else "",
                f"{account} {each.note}".strip(),
            )
