"""Closes a retailer's months. The caller has checked the books."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from itertools import chain

from django.db import transaction
from django.utils import timezone

from billing.books.closed_months import ClosedMonth, first_open_days
from billing.books.ledger import Entry
from billing.reports.month_end.sales import as_stored, work_out_sales
from billing.runs.chunks import waiting_chunks
from billing.runs.models import Run
from contracts.locks import lock_all_contracts
from contracts.models import Retailer
from core.db import execute
from core.months import add_months, month_of
from core.problems import Problem, gettext_noop
from core.readers import read_apart


def is_closed(retailer: Retailer, month: date) -> bool:
    return month < first_open_days().get(retailer.pk, date.min)


def check_has_ended(month: date, on: date) -> None:
    # A business date can be in the future, and a closed month cannot be opened again.
    if month >= month_of(min(on, timezone.localdate())):
        raise Problem(gettext_noop("A month can be closed only once it has ended."))


@transaction.atomic
def close(retailers: Iterable[Retailer], month: date, on: date, user_id: int | None) -> None:
    """With every month before it. Closing one again does nothing."""
    check_has_ended(month, on)
    lock_all_contracts()
    _check_is_billed(month)
    # It also waits for entries that are no contract's, such as those for works.
    execute("LOCK TABLE billing_entry IN SHARE MODE")
    with read_apart(partial(_closings, month=month, user_id=user_id), set(retailers)) as found:
        ClosedMonth.objects.bulk_create(chain.from_iterable(found))


def _check_is_billed(month: date) -> None:
    """The rest of a run would be another month's sales. The last takes over from earlier ones."""
    run = Run.objects.order_by("pk").last()
    if run and month_of(run.business_date) <= month and waiting_chunks(run):
        raise Problem(
            gettext_noop(
                "The bill run for %(date)s has not finished, so nothing was closed."
                " Wait for it, or start it again."
            ),
            date=run.business_date,
        )


def _closings(retailer: Retailer, month: date, user_id: int | None) -> list[ClosedMonth]:
    """Unsaved."""
    first = first_open_days().get(retailer.pk, date.min)
    if month < first:
        return []
    entries = Entry.objects.filter(
        retailer=retailer, date__gte=first, date__lt=add_months(month, 1)
    )
    return [
        ClosedMonth(
            retailer=retailer,
            month=each,
            sales=as_stored(work_out_sales(retailer, each)),
            closed_by_id=user_id,
        )
        for each in sorted({*entries.dates("date", "month"), month})
    ]
