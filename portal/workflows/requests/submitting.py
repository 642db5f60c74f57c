"""Takes a request in, from a page, the API or a clerk."""

from datetime import date
from uuid import uuid5

from django.db import transaction

from billing.prices.plan_changes import chosen
from contracts.models.requests import OF_NEWCOMERS, Channel, Kind, Request, State
from contracts.requests.states import move
from contracts.requests.submission import (
    already_there,
    first_state,
    mark_confirmed,
    prepare,
)
from contracts.requests.validity import Billed, check_is_valid
from core.problems import gettext_noop
from core.reasons import Why
from portal.web import limits
from portal.workflows.requests import documents
from portal.workflows.requests.ending import is_closed
from portal.workflows.requests.letters import tell

MOST_TO_A_MAILBOX_AN_HOUR = MOST_NAME_CHANGES_A_DAY = 5
_TOO_MANY = gettext_noop(
    "Too many requests of this kind have been made. Please try again later, or telephone us."
)


def check_request(request: Request, on: date) -> None:
    check_is_valid(request, on, Billed(chosen, is_closed))


@transaction.atomic
def submit(request: Request, on: date, why: Why, *, verified: bool = False) -> Request:
    """The same form sent twice, even from two tabs, gives the request that is already there."""
    if earlier := already_there(prepare(request, on)):
        return earlier
    check_request(request, on)
    if (state := first_state(request, verified=verified)) == State.UNVERIFIED:
        _limit_mail_to_strangers(request)
    move(request, state, *why)
    _acknowledge(request, on)
    return request


@transaction.atomic
def submit_move(
    leaving: Request, arriving: Request, on: date, why: Why, *, verified: bool
) -> Request:
    """A move within the area: both requests, or neither."""
    leaving.key = uuid5(arriving.key, "leaving")
    arriving.leaving = submit(leaving, on, why)
    return submit(arriving, on, why, verified=verified)


@transaction.atomic
def confirm(request: Request, on: date) -> None:
    """The newcomer has opened the mailed link and agreed."""
    _acknowledge(mark_confirmed(request, on), on)


def _limit_mail_to_strangers(request: Request) -> None:
    """The address is whatever was typed, and withdrawing a request makes room for another."""
    if request.kind == Kind.NAME_CHANGE:
        most = MOST_NAME_CHANGES_A_DAY
        limits.require("name changes", request.contract_id, most, limits.DAY, _TOO_MANY)
    name, _, domain = request.email.lower().rpartition("@")
    mailbox = name.partition("+")[0], domain
    limits.require("mailbox", mailbox, MOST_TO_A_MAILBOX_AN_HOUR, limits.HOUR, _TOO_MANY)


def _acknowledge(request: Request, on: date) -> None:
    if request.state == State.WAITING and request.kind in (Kind.START, Kind.PLAN_CHANGE):
        documents.keep_before(request, on)
    if request.kind in (*OF_NEWCOMERS, Kind.PLAN_CHANGE) or request.channel == Channel.WEB:
        tell(request, on)
