"""Completes a request: by the index read at the door, or once the readings show it done."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from billing.books.open_items import Addition
from billing.collections.supply import follow_readings
from billing.facts.readings import Reading
from billing.notices import giving
from billing.prices.plan_changes import bring_up_to_date
from billing.receivables.clearance.asking import require
from billing.usage import facts
from contracts.models import Contract
from contracts.models.requests import ENDINGS, PLAN_KINDS, Kind, Request, State
from contracts.requests.dates import index_day
from contracts.requests.endings import OVERTAKEN
from contracts.requests.states import fresh, move
from contracts.requests.submission import TIME_TO_CONFIRM
from core.failures import alone
from core.pause import lost_days
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.workflows import moves
from portal.workflows.requests import documents, ending, overtaking, starting
from portal.workflows.requests.terminating import End

_READ = Why(gettext_noop("The reading has come."))
_UNCONFIRMED = gettext_noop("The mail address was not confirmed in time.")


@transaction.atomic
def finish(
    request: Request, indexes: Mapping[str, int], on: date, why: Why, *, at_the_door: bool = False
) -> Request:
    """An opening starts the contract. A closing brings the last bill and returns the deposit."""
    request = fresh(request, State.ACCEPTED)
    contract, day = request.about, request.effective_date
    if day is None or request.kind in PLAN_KINDS:
        raise Problem(gettext_noop("This request needs no reading of its own."))
    if on < (index_day(contract.start_date, contract.opens) if request.kind == Kind.START else day):
        raise Problem(gettext_noop("It is set for %(date)s. Move its day first."), date=day)
    if request.kind == Kind.START:
        if contract.stage == Contract.Stage.AWAITED:
            index, read = indexes[contract.first_meter.serial], on if at_the_door else None
            if not starting.take_opening_index(request, index, read, why):
                return request
    elif not ending.is_closed(contract):
        require(End(request), on)
        ending.take_last_reading(request, indexes, why)
    _complete(request, on, why)
    return request


def _complete(request: Request, on: date, why: Why) -> None:
    contract, state = request.about, State.DONE
    if request.kind == Kind.START:
        starting.after_opening(request, on)
    elif request.kind in ENDINGS:
        if overtaking.was_left_first(request):
            state, why = State.WITHDRAWN, Why(OVERTAKEN, why.user_id)
            giving.withdraw(giving.unsent().filter(request=request))
        else:
            require(End(request), on)
            request.effective_date = contract.end_date
        follow_readings([contract.pk], on)
        ending.settle(contract, on, why.user_id)
        if contract.stage == Contract.Stage.COOLED_OFF:
            Addition.objects.filter(contract=contract, bill=None).delete()
    else:
        bring_up_to_date([contract.pk], on)
    move(request, state, *why)
    moves.call_off(request, on)


def has_begun(request: Request) -> bool:
    """Whether the reading that a change of plan waits for has been taken."""
    later = request.about.readings.filter(date__gte=request.effective_date, void=False)
    return later.filter(kind__in=facts.ROUTINE | facts.ENDINGS).exists()


def follow_up(on: date) -> None:
    """The day's work: requests whose readings came by file, and those never confirmed."""
    readings = Reading.objects.filter(contract=OuterRef("contract"), void=False, date__lte=on)
    closed = Exists(readings.filter(kind__in=facts.ENDINGS))
    read = Exists(readings.filter(kind__in=facts.ROUTINE, date__gte=OuterRef("effective_date")))
    done = (
        (Q(kind=Kind.START) & ~Q(contract__stage=Contract.Stage.AWAITED))
        | Q(closed, kind__in=ENDINGS + PLAN_KINDS)
        | Q(read, kind__in=PLAN_KINDS)
    )
    for request in Request.objects.filter(done, state=State.ACCEPTED).order_by("pk"):
        with alone(request), suppress(Problem), transaction.atomic():
            _complete(fresh(request, State.ACCEPTED), on, _READ)
    documents.note_deliveries(Request.objects.all())
    stale = Request.objects.filter(state=State.UNVERIFIED, received_date__lt=on - TIME_TO_CONFIRM)
    lost = lost_days(on)
    for request in stale:
        # The mail with its link may have been held back after a restore.
        since = request.received_date
        if lost.since(since).discount(on) <= since + TIME_TO_CONFIRM:
            continue
        with alone(request), suppress(Problem), transaction.atomic():
            move(fresh(request, State.UNVERIFIED), State.WITHDRAWN, _UNCONFIRMED, None)
