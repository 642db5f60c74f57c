"""A switch of retailer happens on the day that the meter is really read for it."""

from datetime import date, timedelta

from django.db.models import F, QuerySet

from billing.books.bills import Bill
from billing.books.rechecks import recheck
from billing.facts.readings import Reading
from billing.usage.facts import ENDINGS, ROUTINE, ReadingKind
from billing.usage.schedule import is_switch_reading, regular_reading_from
from contracts.editions import terms_of
from contracts.models import Contract, requests
from contracts.requests.states import move
from core.calendar import DAY, BusinessCalendar
from core.problems import gettext_noop
from core.reasons import Why
from core.tables.reader import BadCell

_AFTER_ITS_READING = Why(gettext_noop("That reading turned out to be the last before a switch."))


def is_read_for_switch(contract: Contract, day: date, due: date) -> bool:
    base_day = contract.district.base_day if contract.district else None
    return is_switch_reading(day, due, base_day, terms_of(contract, due).calendar.business)


def is_read_out(contract_id: int) -> bool:
    return Reading.objects.filter(contract=contract_id, kind__in=ENDINGS, void=False).exists()


def awaits_its_end(contract_id: int) -> bool:
    """Whether its last day is only what a request has arranged."""
    return _arranged(contract_id).filter(kind__in=requests.ENDINGS).exists()


def day_really_read(contract: Contract, due: date) -> date:
    """For word of a switch that may have come after its reading."""
    routine = contract.readings.filter(kind__in=ROUTINE, void=False).order_by("date")
    day = routine.values_list("date", flat=True).last()
    return day if day and is_read_for_switch(contract, day, due) else due


def next_switch_day(
    contract: Contract, received: date, base_day: int, calendar: BusinessCalendar
) -> date:
    """The first regular reading from the day of the notice on. One that came early is past."""
    due = regular_reading_from(received, base_day, calendar)
    if day_really_read(contract, due) < received:
        return regular_reading_from(due + DAY, base_day, calendar)
    return due


def close_if_read(contract: Contract) -> None:
    """Ordinary readings of a switch's last day become its last, and are billed as such."""
    day = contract.end_date
    if contract.stage != Contract.Stage.SWITCHING or day is None or is_read_out(contract.pk):
        return
    that_day = contract.readings.filter(date=day, kind__in=ROUTINE, void=False)
    if that_day.update(kind=ReadingKind.SWITCH_OUT):
        recheck(Bill.objects.filter(contract=contract, end_date=day), _AFTER_ITS_READING)


def move_last_day(contract_id: int, day: date) -> None:
    """Its request keeps the day that was arranged, in case the reading is taken back."""
    contract = Contract.objects.get(pk=contract_id)
    later = contract.premises.contracts.filter(start_date__gt=contract.start_date)
    if (following := later.order_by("start_date").first()) and not following.can_follow(day):
        raise BadCell(
            "date",
            gettext_noop("The next contract starts on %(date)s, so this one must end before that."),
            date=following.start_date,
        )
    Contract.objects.filter(pk=contract_id).update(end_date=day)


def day_arranged(contract: Contract, why: Why) -> date | None:
    """For when its last reading is taken back. A request that it had completed waits again."""
    standing = requests.State.ACCEPTED, requests.State.DONE
    endings = contract.requests.filter(kind__in=requests.ENDINGS, state__in=standing)
    if (request := endings.order_by("pk").last()) is None:
        return None
    if request.state == requests.State.DONE:
        if request.date and request.kind != requests.Kind.DEPARTURE:
            request.effective_date = max(request.date, request.received_date)
        move(request, requests.State.ACCEPTED, *why)
    return request.effective_date


def shift_first_day(contract_id: int, by: timedelta) -> None:
    """Of a contract that still waits for its opening index."""
    contract = Contract.objects.get(pk=contract_id)
    start = contract.start_date + by
    if contract.readings.filter(date__lt=start, void=False).exists():
        raise BadCell("date", gettext_noop("The contract has readings before that day."))
    Contract.objects.filter(pk=contract_id).update(start_date=start)
    application = _arranged(contract_id).filter(kind=requests.Kind.START)
    application.update(effective_date=F("effective_date") + by)


def _arranged(contract_id: int) -> QuerySet[requests.Request]:
    return requests.Request.objects.filter(contract=contract_id, state=requests.State.ACCEPTED)
