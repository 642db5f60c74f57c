"""Adding a holiday. Dates that are already printed stay, and all that are set later avoid it."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet

from billing.books.bills import Bill
from billing.books.open_items import OpenItem
from billing.receivables.settling import resettle
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from core.added_holidays import bank_calendar
from core.batches import batched
from core.calendar import DAY
from core.models import Holiday
from core.problems import Problem, gettext_noop

# No run of closed days is longer, so no date is moved further.
_FURTHEST = timedelta(days=31)


@transaction.atomic
def add_holiday(day: date, name: str, on: date) -> Holiday:
    lock_all_contracts()
    _check_is_ahead(day, on)
    if not bank_calendar().is_open(day):
        raise Problem(gettext_noop("Banks are already closed on %(date)s."), date=day)
    holiday = Holiday.objects.create(date=day, name=name)
    _move_grounds(OpenItem.objects.filter(ground_date=day + DAY), on)
    return holiday


@transaction.atomic
def remove_holiday(holiday: Holiday, on: date) -> None:
    lock_all_contracts()
    day = holiday.date
    _check_is_ahead(day, on)
    # Correcting such a bill would give it an earlier date than the one that it prints.
    if Bill.objects.filter(created_at__gte=holiday.created_at, due_date__gt=day).exists():
        raise Problem(gettext_noop("Bills may have been dated by this holiday, so it must stay."))
    holiday.delete()
    _move_grounds(OpenItem.objects.filter(ground_date__range=(day, day + _FURTHEST)), on)


def _check_is_ahead(day: date, on: date) -> None:
    if day <= on:
        raise Problem(gettext_noop("Only a day after today can be added or removed."))


def _move_grounds(items: QuerySet[OpenItem], on: date) -> None:
    """The first day of a ground for a stop is printed nowhere, so it follows the calendar."""
    for ids in batched(sorted(set(items.values_list("contract", flat=True))), BLOCK_SIZE):
        resettle(ids, on)
