"""Takes a request in, from a page, the API or a clerk."""

import hashlib
from datetime import date, timedelta
from uuid import uuid5

from django.db import transaction

from contracts.models.requests import OF_NEWCOMERS, Channel, Kind, Request, State
from contracts.requests.states import fresh, move
from contracts.requests.validity import check_request
from core.db import lock
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.web import limits
from portal.workflows.requests import documents
from portal.workflows.requests.letters import tell

TIME_TO_CONFIRM = timedelta(days=7)
MOST_TO_A_MAILBOX_AN_HOUR = MOST_NAME_CHANGES_A_DAY = 5
_TOO_MANY = gettext_noop(
    "Too many requests of this kind have been made. Please try again later, or telephone us."
)
_NOT_CONTENT = "id", "key", "digest", "state", "received_date", "leaving_id", "customer_id"
# These count only when filled in, so that a digest from database 1 still matches its form.
_LATER_COLUMNS = "mail_postcode", "mail_address"


def prepare(request: Request, on: date) -> Request:
    if request.contract:
        request.customer = request.contract.customer
        request.retailer = request.customer.retailer
    request.received_date = request.received_date or on
    return request


@transaction.atomic
def submit(request: Request, on: date, why: Why, *, verified: bool = False) -> Request:
    """The same form sent twice, even from two tabs, gives the request that is already there."""
    request.digest = _digest(prepare(request, on))
    lock("requests")
    if earlier := Request.objects.filter(key=request.key).first():
        if earlier.digest != request.digest:
            raise Problem(gettext_noop("This form was already sent with other details."))
        return earlier
    undecided = Request.objects.filter(state__in=(State.UNVERIFIED, State.WAITING))
    if earlier := undecided.filter(digest=request.digest).first():
        return earlier
    check_request(request, on)
    unproven = request.kind in OF_NEWCOMERS and request.channel == Channel.WEB and not verified
    if unproven:
        _limit_mail_to_strangers(request)
    move(request, State.UNVERIFIED if unproven else State.WAITING, *why)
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
    request = fresh(request, State.UNVERIFIED)
    if on > request.received_date + TIME_TO_CONFIRM:
        raise Problem(gettext_noop("The time to confirm has passed. Please apply again."))
    move(request, State.WAITING, gettext_noop("The mail address was confirmed."), None)
    _acknowledge(request, on)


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


def _digest(request: Request) -> str:
    columns = (field.attname for field in Request._meta.fields)
    names = (name for name in columns if name not in _LATER_COLUMNS or getattr(request, name))
    content = [str(getattr(request, name)) for name in names if name not in _NOT_CONTENT]
    return hashlib.sha256(repr(content).encode()).hexdigest()
