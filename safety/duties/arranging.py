"""Turns the duties that are near into visits and leaflets."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, Subquery, Value
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _

from billing.notices.giving import give_notices
from billing.notices.models import Notice
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from contracts.models import Contract
from core.db import among
from core.failures import alone, in_blocks
from core.languages import in_every_language
from safety.duties.models import Duty, DutyRecord, SafetySettings
from safety.duties.planning import plan_all
from safety.rules.intervals import DutyKind
from safety.visits import booking
from safety.visits.models import Purpose, Visit

_PURPOSES = {
    DutyKind.SURVEY: Purpose.SURVEY,
    DutyKind.INSPECTION: Purpose.INSPECTION,
    DutyKind.EXCHANGE: Purpose.EXCHANGE,
}


def arrange_duties(on: date) -> None:
    _record_leaflets()
    plan_all(on)
    _follow_duties(on)
    for policy in SafetySettings.objects.all():
        with alone(policy):
            _arrange(policy, on)


@transaction.atomic
def _follow_duties(on: date) -> None:
    """Keeps the visits that were planned in step with their duties."""
    lock_all_contracts()
    for kind, purpose in _PURPOSES.items():
        visits = Visit.objects.filter(purpose=purpose, planned=True)
        # Done another way, as by the network operator's file.
        planned = Duty.objects.filter(
            contract=OuterRef("contract"), kind=kind, due_date__lte=OuterRef("due_date")
        )
        booking.cancel_each(visits.filter(~Exists(planned)), on)
        # A duty comes forward when the building or its pipes are described anew.
        sooner = planned.filter(due_date__lt=OuterRef("due_date"))
        visits.open().filter(Exists(sooner), due_date__gt=on).update(
            due_date=Greatest(Subquery(sooner.values("due_date")), Value(on))
        )


@transaction.atomic
def _arrange(policy: SafetySettings, on: date) -> None:
    lock_all_contracts()
    own = {"contract__customer__retailer": policy.retailer_id}
    # One that falls due after its occupant has left is the next occupant's.
    stays = Q(contract__end_date=None) | Q(contract__end_date__gt=Greatest("due_date", Value(on)))
    near = Duty.objects.filter(
        stays, ours=True, due_date__lte=on + timedelta(policy.lead_days), **own
    ).order_by("due_date", "pk")
    for kind, purpose in _PURPOSES.items():
        arranged = Visit.objects.open().filter(contract=OuterRef("contract"), purpose=purpose)
        if duties := list(near.filter(~Exists(arranged), kind=kind)[: policy.daily_limit]):
            asked_today = Visit.objects.filter(purpose=purpose, asked_date=on, **own).count()
            todays = duties[: max(policy.daily_limit - asked_today, 0)]
            _for_each(todays, partial(_invite, purpose=purpose, on=on))
    if duties := list(near.filter(kind=DutyKind.LEAFLET, notice=None)[: policy.daily_limit]):
        sent_today = Notice.objects.filter(kind=Notice.Kind.LEAFLET, date=on, **own).count()
        todays = duties[: max(policy.daily_limit - sent_today, 0)]
        _for_each(todays, partial(_send_leaflets, policy=policy, on=on))


def _for_each(duties: list[Duty], work: Callable[[list[Duty]], None]) -> None:
    by_id = {duty.pk: duty for duty in duties}
    in_blocks(Duty, by_id, BLOCK_SIZE, lambda ids: work([by_id[pk] for pk in ids]))


def _invite(duties: list[Duty], purpose: Purpose, on: date) -> None:
    new = [
        Visit(
            contract_id=duty.contract_id,
            purpose=purpose,
            first_date=on,
            due_date=max(duty.due_date, on),
            planned=True,
        )
        for duty in duties
    ]
    booking.invite(new, on)


def _send_leaflets(duties: list[Duty], policy: SafetySettings, on: date) -> None:
    words = in_every_language(lambda: leaflet(policy.emergency_phone))
    notices = [
        Notice(contract_id=duty.contract_id, kind=Notice.Kind.LEAFLET, words=words)
        for duty in duties
    ]
    # The law requires paper for anyone who asks for it.
    on_paper = Contract.objects.filter(
        pk__in=among(duty.contract_id for duty in duties), customer__wants_paper=True
    )
    give_notices(notices, on, on_paper=set(on_paper.values_list("pk", flat=True)))
    for duty, notice in zip(duties, notices, strict=True):
        duty.notice = notice
    Duty.objects.bulk_update(duties, ["notice"], batch_size=500)


def _record_leaflets() -> None:
    """A leaflet counts from the day that it was mailed or posted."""
    Duty.objects.filter(notice__withdrawn=True).update(notice=None)
    sent = Duty.objects.filter(notice__sent_date__isnull=False)
    records = [
        DutyRecord(
            premises_id=premises_id, contract_id=contract_id, kind=DutyKind.LEAFLET, date=day
        )
        for premises_id, contract_id, day in sent.values_list(
            "contract__premises", "contract", "notice__sent_date"
        )
        if day
    ]
    DutyRecord.objects.bulk_create(records, ignore_conflicts=True, batch_size=2000)


def leaflet(phone: str) -> Iterator[str]:
    yield _("Using gas safely")
    yield _(
        "If you smell gas, use no flame or switch. Open the windows, close the gas taps, and"
        " telephone %(phone)s."
    ) % {"phone": phone}
    yield _("Use only appliances that are marked for the gas that we supply.")
    yield _(
        "Open a window or run the fan while gas burns indoors. Without fresh air it gives off"
        " carbon monoxide, which has no smell and can kill."
    )
    yield _(
        "Keep flues and air inlets clear. Stop using an appliance that burns yellow, makes soot"
        " or smells, and have it looked at."
    )
    yield _(
        "Never run a small water heater for long, or to fill a bath. Have an old mesh stove"
        " inspected."
    )
    yield _(
        "Replace hoses that are cracked or hard, and cap the taps that you do not use. We"
        " recommend a gas and carbon monoxide alarm."
    )
    yield _("In an earthquake, protect yourself first. Close the gas taps once the shaking stops.")
