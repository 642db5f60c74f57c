"""Closes a month, once the books are true and the audit has had its say."""

from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.utils import timezone, translation

from billing.reports.audit.recording import run_audit
from billing.reports.month_end import closing
from billing.reports.month_end.models import Closing
from billing.reports.verifying import verify
from contracts.models import Contract, Retailer
from core.db import among, session_lock
from core.problems import Problem, gettext_noop
from core.wording import say
from safety.works.carrying_out import verify_works


def check_and_close(retailer: Retailer, month: date, on: date, user_id: int | None = None) -> int:
    """Returns how many of its audit findings wait.

    They do not stop it, since whatever mends one is posted in the open month.
    """
    return check_and_close_each([retailer], month, on, user_id)


def check_and_close_each(
    retailers: Sequence[Retailer], month: date, on: date, user_id: int | None = None
) -> int:
    """The books are checked once for them all, and either all are closed or none."""
    closing.check_has_ended(month, on)
    if faults := [*verify(), *verify_works()]:
        raise Problem(
            gettext_noop(
                "The books have %(count)s faults, so nothing was closed. Run tanebi verify."
            ),
            count=len(faults),
        )
    found = [each.contract_id for each in run_audit(on)]
    others = Contract.objects.filter(pk__in=among(filter(None, found)))
    others_ids = set(others.exclude(customer__retailer__in=retailers).values_list("pk", flat=True))
    closing.close(retailers, month, on, user_id)
    return sum(pk not in others_ids for pk in found)


def close_next(on: date) -> None:
    """A worker that dies leaves the order for the next."""
    with session_lock("closing", wait=False) as is_mine:
        order = Closing.objects.filter(finished_at=None).order_by("pk").first() if is_mine else None
        if order is None:
            return
        try:
            order.findings = check_and_close(order.retailer, order.month, on, order.created_by_id)
        except Problem as problem:
            with translation.override(settings.LANGUAGE_CODE):
                order.problem = say(problem)
        order.finished_at = timezone.now()
        order.save()
