"""An application from the public form or the API, with or without a login."""

from datetime import date

from billing.corrections.requesting import Why
from contracts.models import Contract, Customer
from contracts.requests.models import Channel, Kind, Request
from portal.accounts.models import User
from portal.workflows.requests.submitting import submit, submit_move


def apply(
    request: Request, user: User | None, on: date, leaving: tuple[Contract, date] | None = None
) -> Request:
    """A login's own address is already proven, and its customer record is used again."""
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
