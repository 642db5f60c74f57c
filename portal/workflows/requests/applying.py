"""An application from the public form or the API, with or without a login."""

from datetime import date

from contracts.models import Contract, Customer
from contracts.models.requests import Channel, Kind, Request
from core.problems import gettext_noop
from core.reasons import Why
from portal.logins.models import User
from portal.web import limits
from portal.workflows.requests.submitting import submit, submit_move

MOST_AN_HOUR = 10
_TOO_MANY = gettext_noop(
    "Too many applications have come from this connection. Please try again in an hour, or"
    " telephone us."
)


def apply(
    request: Request,
    user: User | None,
    on: date,
    leaving: tuple[Contract, date] | None = None,
    *,
    sender: str = "",
) -> Request:
    """A login's own address is already proven, and its customer record is used again.

    `sender` is the network address that it came from.
    """
    limits.require("applications", sender, MOST_AN_HOUR, limits.HOUR, _TOO_MANY)
    verified = bool(user and user.email == request.email.lower())
    if user and verified:
        own = Customer.objects.filter(accesses__user=user, retailer=request.retailer)
        request.login, request.customer = user, own.filter(name=request.name).first()
    why = Why("", user.pk if user else None)
    if leaving is None:
        return submit(request, on, why, verified=verified)
    move_out = Request(
        kind=Kind.MOVE_OUT,
        channel=Channel.WEB,
        contract=leaving[0],
        date=leaving[1],
        postcode=request.postcode,
        address=request.address,
    )
    return submit_move(move_out, request, on, why, verified=verified)
