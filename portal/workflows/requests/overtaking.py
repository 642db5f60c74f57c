"""An ending that comes sooner takes the place of one that is only arranged."""

from contextlib import suppress
from datetime import date

from django.db import transaction

from billing.usage.facts import ReadingKind
from billing.usage.schedule import HALF_MONTH
from contracts.models import Contract
from contracts.models.requests import Kind, Request, State
from contracts.requests.endings import (
    arranged_ending,
    forward_post,
    give_way,
    overtaken,
    would_overtake,
)
from contracts.requests.states import move
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.workflows import moves
from portal.workflows.requests import ending
from portal.workflows.requests.letters import tell

_RESTORED = gettext_noop("The earlier ending was withdrawn, so this one stands again.")


def can_overtake(contract: Contract, kind: str) -> bool:
    return would_overtake(contract, kind, ending.is_closed)


def make_way(request: Request, day: date, on: date, why: Why) -> None:
    if arranged := arranged_ending(request.about, ending.is_closed):
        give_way(arranged, request, day, why.user_id)
        moves.call_off(arranged, on)
        tell(arranged, on)


def was_left_first(request: Request) -> bool:
    """The readings show that the customer had gone before our own termination was due."""
    contract, due = request.about, request.effective_date
    if request.kind not in (Kind.TERMINATION, Kind.EXCLUSION) or not (due and contract.end_date):
        return False
    switched = contract.readings.filter(kind=ReadingKind.SWITCH_OUT, void=False).exists()
    return switched or contract.end_date < due - HALF_MONTH


def restore(contract: Contract, on: date, why: Why) -> None:
    """Once the ending that overtook it is withdrawn. One that can no longer be met stays so."""
    for request in overtaken(contract):
        with suppress(Problem), transaction.atomic():
            ending.set_last_day(request, request.effective_date)
            forward_post(request)
            move(request, State.ACCEPTED, _RESTORED, why.user_id)
            moves.arrange(request, on)
            tell(request, on)
            return
