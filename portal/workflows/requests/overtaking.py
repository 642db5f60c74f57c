"""An ending that comes sooner takes the place of one that is only arranged."""

from contextlib import suppress
from datetime import date

from django.db import transaction

from billing.usage.facts import ReadingKind
from billing.usage.schedule import HALF_MONTH
from contracts.holders import forward_post_to
from contracts.models import Contract
from contracts.models.requests import ENDINGS, Kind, Request, State
from contracts.requests.states import move
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.workflows import moves
from portal.workflows.requests import ending
from portal.workflows.requests.letters import tell

OVERTAKEN = gettext_noop("An earlier ending has taken its place.")
_RESTORED = gettext_noop("The earlier ending was withdrawn, so this one stands again.")


class NoLongerSooner(Problem):
    pass


def can_overtake(contract: Contract, kind: str) -> bool:
    """One of the same kind is moved instead."""
    arranged = _arranged(contract) if kind in ENDINGS else None
    return bool(arranged and arranged.kind != kind)


def _arranged(contract: Contract) -> Request | None:
    if not contract.end_date or contract.stage == Contract.Stage.COOLED_OFF:
        return None
    arranged = contract.requests.filter(kind__in=ENDINGS, state=State.ACCEPTED).first()
    return None if ending.is_closed(contract) else arranged


def check_is_sooner(contract: Contract, day: date) -> None:
    if contract.end_date and day >= contract.end_date:
        raise already_set(contract.end_date)


def already_set(day: date) -> Problem:
    return Problem(gettext_noop("This contract's last day is already set: %(date)s."), date=day)


def make_way(request: Request, day: date, on: date, why: Why) -> None:
    contract = request.holder
    if arranged := _arranged(contract):
        check_is_sooner(contract, day)
        move(arranged, State.WITHDRAWN, OVERTAKEN, why.user_id)
        moves.call_off(arranged, on)
        # Unless they have left early, they are not at their next home yet.
        if request.kind != Kind.DEPARTURE:
            forward_post_to(contract, "", "")
        tell(arranged, on)


def was_left_first(request: Request) -> bool:
    """The readings show that the customer had gone before our own termination was due."""
    contract, due = request.holder, request.effective_date
    if request.kind not in (Kind.TERMINATION, Kind.EXCLUSION) or not (due and contract.end_date):
        return False
    switched = contract.readings.filter(kind=ReadingKind.SWITCH_OUT, void=False).exists()
    return switched or contract.end_date < due - HALF_MONTH


def check_stays_sooner(contract: Contract, day: date) -> None:
    for request in _overtaken(contract):
        if request.effective_date and day >= request.effective_date:
            raise NoLongerSooner(
                gettext_noop(
                    "Request %(number)s was to end the contract on %(date)s."
                    " Withdraw this one, and that stands again."
                ),
                number=request.number,
                date=request.effective_date,
            )


def _overtaken(contract: Contract) -> list[Request]:
    """Soonest first."""
    withdrawn = contract.requests.filter(kind__in=ENDINGS, state=State.WITHDRAWN)
    return [
        request
        for request in withdrawn.order_by("effective_date")
        if (step := request.steps.last()) and step.reason == OVERTAKEN
    ]


def restore(contract: Contract, on: date, why: Why) -> None:
    """Once the ending that overtook it is withdrawn. One that can no longer be met stays so."""
    for request in _overtaken(contract):
        with suppress(Problem), transaction.atomic():
            ending.set_last_day(request, request.effective_date)
            ending.forward_post(request)
            move(request, State.ACCEPTED, _RESTORED, why.user_id)
            moves.arrange(request, on)
            tell(request, on)
            return
