"""Each step tells the area, and returns the contracts whose bills it changes."""

from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.collections.models import Notice
from billing.collections.notices import give_notices
from billing.corrections.requesting import Why
from billing.metering.interruptions import record_interruption
from billing.metering.models import Interruption
from contracts.areas import Area
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from contracts.models import Contract
from core.batches import batched
from core.languages import in_every_language
from core.problems import Problem, gettext_noop
from core.wording import long_date
from safety.incidents.models import Outage

State = Outage.State
_TITLES: dict[str, StrOrPromise] = {
    State.PLANNED: _("Your gas will be off for a time"),
    State.OFF: _("Your gas is off"),
    State.RESTORED: _("Your gas is back"),
    State.CANCELLED: _("The planned outage is called off"),
}
_ADVICE: dict[str, StrOrPromise] = {
    State.PLANNED: _("Please turn off your appliances beforehand."),
    State.OFF: _("Please close your gas taps, and keep them closed until we tell you."),
    State.RESTORED: _(
        "If no gas comes, and you smell none, reset your meter. Our emergency page shows how."
    ),
}


def current_outages() -> QuerySet[Outage]:
    return Outage.objects.filter(state__in=(State.PLANNED, State.OFF)).order_by("date")


@transaction.atomic
def announce(area: Area, day: date, expected: str, on: date, why: Why, *, begun: bool) -> list[int]:
    outage = Outage.objects.create(
        retailer_id=area.retailer_id,
        district_ids=list(area.district_ids),
        postcodes=list(area.postcodes),
        description=why.reason,
        expected=expected,
        date=day,
        state=State.PLANNED,
    )
    if begun:
        return begin(outage, day, on, why)
    if day < on:
        raise Problem(gettext_noop("That day has passed."))
    _tell(outage, on)
    return []


@transaction.atomic
def begin(outage: Outage, day: date, on: date, why: Why) -> list[int]:
    outage = _move(outage, State.PLANNED, State.OFF)
    if day > on:
        raise Problem(gettext_noop("That day has not come yet."))
    stopped = Interruption(
        retailer_id=outage.retailer_id,
        description=outage.description,
        stopped_date=day,
        district_ids=outage.district_ids,
        postcodes=outage.postcodes,
    )
    reached = record_interruption(stopped, why)
    outage.date, outage.interruption = day, stopped
    outage.save()
    _tell(outage, on)
    return reached


@transaction.atomic
def restore(outage: Outage, day: date, on: date, why: Why) -> list[int]:
    outage = _move(outage, State.OFF, State.RESTORED)
    if day < outage.date:
        raise Problem(gettext_noop("The last day is before the first."))
    _tell(outage, on)
    if outage.interruption is None:
        return []
    outage.interruption.restored_date = day
    return record_interruption(outage.interruption, why)


@transaction.atomic
def call_off(outage: Outage, on: date) -> None:
    _tell(_move(outage, State.PLANNED, State.CANCELLED), on)


def _move(outage: Outage, before: Outage.State, after: Outage.State) -> Outage:
    lock_all_contracts()
    if not Outage.objects.filter(pk=outage.pk, state=before).update(state=after):
        raise Problem(gettext_noop("This has already been decided."))
    return Outage.objects.get(pk=outage.pk)


def _tell(outage: Outage, on: date) -> None:
    words = in_every_language(
        lambda: [
            _TITLES[outage.state],
            outage.description,
            f"{long_date(outage.date)} {outage.expected}",
            _ADVICE.get(outage.state),
        ]
    )
    supplied = outage.area.contracts() & Contract.objects.supplied_on(outage.date)
    for ids in batched(list(supplied.values_list("pk", flat=True)), BLOCK_SIZE):
        give_notices(
            [
                Notice(contract_id=pk, kind=Notice.Kind.OUTAGE, words=words, path="/emergency/")
                for pk in ids
            ],
            on,
        )
