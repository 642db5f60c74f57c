"""The admin's first page: what needs doing."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.holds.models import Hold
from billing.prices.published import month_prices
from billing.prices.stored import stored_tariffs
from billing.rounds.models import Round, SelfReading
from billing.rounds.progress import with_counts
from billing.runs.models import Run
from billing.runs.running import progress_of
from contracts.models import Contract, Retailer
from core.models import Message
from core.months import add_months, month_of
from core.wording import year_month
from portal.staff.links import allowed, task


class Tile(NamedTuple):
    title: str
    number: int
    url: str
    permission: str


def desk(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    run = Run.objects.order_by("pk").last() if request.user.has_perm("billing.view_run") else None
    tasks = (
        task("upload_readings"),
        task("fuel_prices"),
        task("start_run"),
        task("upload_contracts"),
    )
    return context | {
        "title": _("Today's work"),
        "tiles": [tile for tile in _tiles() if request.user.has_perm(tile.permission)],
        "warnings": _warnings() if request.user.has_perm("billing.view_fuelprice") else [],
        "links": allowed(request, tasks),
        "run": run,
        "progress": run and progress_of(run),
    }


def _tiles() -> list[Tile]:
    today = timezone.localdate()
    due = with_counts(Round.objects.filter(date__lte=today, last_date__gte=today))
    counts = [
        (_("held contracts"), Hold, Hold.objects.filter(closed_date=None).count(), ""),
        (_("Meters not yet read"), Round, sum(due.values_list("missing", flat=True)), ""),
        (
            _("customers' own readings"),
            SelfReading,
            SelfReading.objects.filter(status=SelfReading.Status.WAITING).count(),
            "?status__exact=waiting",
        ),
        (
            _("Mail not yet sent"),
            Message,
            Message.objects.exclude(next_attempt_at=None).count(),
            "?sent_at__isempty=1",
        ),
    ]
    return [
        Tile(title, number, reverse(f"admin:{app}_{name}_changelist") + query, f"{app}.view_{name}")
        for title, model, number, query in counts
        for app, name in [model._meta.label_lower.split(".")]
    ]


def _warnings() -> list[str]:
    warnings = [
        _("%(retailer)s has no registration number, so its bills are not qualified invoices.")
        % {"retailer": retailer}
        for retailer in Retailer.objects.filter(registration_number="")
    ]
    tariffs, this_month = stored_tariffs(), month_of(timezone.localdate())
    plans = set(Contract.objects.filter(end_date=None).values_list("plan", flat=True).distinct())
    for month in this_month, add_months(this_month, 1):
        if any(not month_prices(tariffs, plan, month).tiers for plan in plans):
            message = _("The fuel prices for periods that end in %(month)s are not all entered.")
            warnings.append(message % {"month": year_month(month)})
    return warnings
