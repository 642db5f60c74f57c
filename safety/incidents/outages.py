"""Each step tells those whom it reaches, and returns the contracts whose bills it changes.

An outage is what customers hear, and its interruption is what bills go by. Both change here.
"""

from collections.abc import Iterable
from copy import copy
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from billing.facts.readings import Interruption
from billing.metering.interruptions import record_interruption, withdraw_interruption
from billing.notices.giving import withdraw
from contracts.areas import Area
from contracts.locks import lock_all_contracts
from contracts.models import Contract
from core.failures import alone
from core.months import add_months
from core.problems import Problem, gettext_noop
from core.reasons import Why
from safety.incidents import notices
from safety.incidents.models import Outage

State, Kind = Outage.State, Outage.Kind
_CURRENT = Q(state__in=(State.PLANNED, State.OFF))
_UNTIL = "～"


def current_outages(own: Iterable[Contract] = ()) -> QuerySet[Outage]:
    """One at named premises is nobody else's business, so it shows only with their contracts."""
    shown = ~Q(district_ids=[], postcodes=[])
    shown |= Q(premises_ids__overlap=[contract.premises_id for contract in own])
    return Outage.objects.filter(_CURRENT, shown).order_by("date")


def to_follow_up(on: date) -> Q:
    """Their day has come, and nobody has said that they are over."""
    return _CURRENT & Q(date__lte=on)


def area_fields(area: Area) -> dict[str, Any]:
    """As an outage and an interruption both store it."""
    return {
        "retailer_id": area.retailer_id,
        "district_ids": sorted(area.district_ids),
        "postcodes": sorted(area.postcodes),
        "premises_ids": sorted(area.premises_ids),
    }


@transaction.atomic
def announce(
    area: Area, day: date, expected: str, on: date, why: Why, *, begun: bool, kind: str = Kind.STOP
) -> list[int]:
    lock_all_contracts()
    _check_near(day, on)
    facts = {"description": why.reason, "expected": expected, "date": day, "kind": kind}
    if Outage.objects.filter(_CURRENT, **facts, **area_fields(area)).exists():
        raise Problem(gettext_noop("This outage is already announced."))
    outage = Outage.objects.create(state=State.PLANNED, **facts, **area_fields(area))
    if begun:
        return begin(outage, day, on, why)
    if day < on:
        raise Problem(gettext_noop("That day has passed."))
    notices.tell_all(outage, day, on)
    return []


@transaction.atomic
def begin(outage: Outage, day: date, on: date, why: Why) -> list[int]:
    outage = _move(outage, State.PLANNED, State.OFF)
    if day > on:
        raise Problem(gettext_noop("That day has not come yet."))
    reached = []
    if outage.kind == Kind.STOP:
        stopped = outage.interruption or Interruption(
            description=outage.description, **area_fields(outage.area)
        )
        stopped.stopped_date = day
        if stopped.restored_date and stopped.restored_date < day:
            stopped.restored_date = None
        reached = record_interruption(stopped, why)
        outage.interruption = stopped
    outage.date = day
    outage.save()
    notices.tell_all(outage, day, on)
    return reached


@transaction.atomic
def restore(outage: Outage, day: date, on: date, why: Why) -> list[int]:
    outage = _move(outage, State.OFF, State.RESTORED)
    if day < outage.date:
        raise Problem(gettext_noop("The last day is before the first."))
    notices.tell_all(outage, day, on)
    if outage.interruption is None:
        return []
    outage.interruption.restored_date = day
    return record_interruption(outage.interruption, why)


@transaction.atomic
def call_off(outage: Outage, on: date, why: Why | None = None) -> list[int]:
    outage = _move(outage, State.PLANNED, State.CANCELLED)
    _take_back(outage, on)
    if outage.interruption is None:
        return []
    return withdraw_interruption(outage.interruption, why or Why(outage.description))


@transaction.atomic
def enter(interruption: Interruption, on: date, why: Why) -> list[int]:
    """Store a new or changed interruption. It is announced, unless it was over before."""
    _check_near(interruption.restored_date or interruption.stopped_date, on)
    reached = record_interruption(interruption, why)
    first, back = interruption.stopped_date, interruption.restored_date
    state = State.PLANNED if first > on else State.RESTORED if back and back <= on else State.OFF
    facts = area_fields(interruption.area) | {"state": state, "date": first}
    before = Outage.objects.filter(interruption=interruption).first()
    if before is None and state == State.RESTORED:
        return reached
    if back and back > on:
        facts["expected"] = f"{_UNTIL}{back.year}/{back.month}/{back.day}"
    elif before and before.expected.startswith(_UNTIL):
        facts["expected"] = ""
    # The reason for a change is not news of what happened.
    outage = Outage.objects.update_or_create(
        interruption=interruption,
        defaults=facts,
        create_defaults=facts | {"description": interruption.description},
    )[0]
    if before and before.is_current:
        _tell_those_left_out(before, outage, on)
    if before is None or _news(before) != _news(outage):
        notices.tell_all(outage, back if back and state == State.RESTORED else first, on)
    elif outage.is_current:
        added = notices.concerned(outage, on).exclude(pk__in=before.area.contracts().values("pk"))
        notices.tell(outage, added, first, on)
    return reached


@transaction.atomic
def strike_out(interruption: Interruption, on: date, why: Why) -> list[int]:
    """It was entered in error, so whoever is still waiting on it is told."""
    lock_all_contracts()
    if outage := Outage.objects.filter(interruption=interruption).first():
        was_current, outage.state = outage.is_current, State.CANCELLED
        outage.save()
        if was_current:
            _take_back(outage, on)
    return withdraw_interruption(interruption, why)


def tend_outages(on: date) -> None:
    for pk in Outage.objects.filter(_CURRENT).values_list("pk", flat=True):
        with alone(Outage(pk=pk)), transaction.atomic():
            lock_all_contracts()
            if outage := Outage.objects.filter(_CURRENT, pk=pk).first():
                notices.tell_newcomers(outage, on)


def _check_near(day: date, on: date) -> None:
    if day > add_months(on, 12):
        raise Problem(gettext_noop("%(date)s is over a year ahead. Check the year."), date=day)


def _move(outage: Outage, before: Outage.State, after: Outage.State) -> Outage:
    lock_all_contracts()
    if not Outage.objects.filter(pk=outage.pk, state=before).update(state=after):
        raise Problem(gettext_noop("This has already been decided."))
    return Outage.objects.get(pk=outage.pk)


def _news(outage: Outage) -> tuple[object, ...]:
    return (outage.state, outage.date, outage.expected) if outage.is_current else ()


def _take_back(outage: Outage, on: date, kept: QuerySet[Contract] | None = None) -> None:
    """What has not left yet never does. `kept` are those for whom it still stands."""
    waiting = notices.notices_of(outage).filter(sent_date=None)
    contracts = notices.concerned(outage, on)
    if kept is not None:
        waiting = waiting.exclude(contract__in=kept.values("pk"))
        contracts = contracts.exclude(pk__in=kept.values("pk"))
    withdraw(waiting)
    notices.tell(outage, contracts, outage.date, on)


def _tell_those_left_out(before: Outage, after: Outage, on: date) -> None:
    """By another area, or by another day, on which they will not be there."""
    if (before.area, before.date) != (after.area, after.date):
        as_they_knew_it = copy(before)
        as_they_knew_it.state = State.CANCELLED
        _take_back(as_they_knew_it, on, kept=notices.concerned(after, on))
