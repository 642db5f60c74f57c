"""The work at the meter that an accepted request calls for."""

from datetime import date

from contracts.models.requests import Kind, Request, State
from contracts.requests.dates import index_day
from contracts.terms.events import Opens
from core.months import add_months
from safety.visits import booking
from safety.visits.models import Purpose


def arrange(request: Request, on: date) -> None:
    """An application or an ending has been accepted, or its day has moved."""
    day, contract = request.effective_date, request.about
    # The network operator reads the meter for a switch.
    if day is None or request.kind == Kind.SWITCH_OUT:
        return
    if request.kind == Kind.START and request.opens == Opens.SWITCH_IN_AGREED:
        day = index_day(contract.start_date, contract.opens)
    day = max(day, on)
    booking.cancel(request.visits.all(), on)
    if request.kind != Kind.START:
        booking.cancel(contract.visits.filter(purpose=Purpose.CLOSING), on)
        booking.arrange(contract, Purpose.CLOSING, day, day, date=day, request=request)
    elif request.opens == Opens.SWITCH_IN:
        booking.arrange(contract, Purpose.SURVEY, day, add_months(day, 1), request=request)
    else:
        booking.arrange(contract, Purpose.OPENING, day, day, date=day, request=request)


def call_off(request: Request, on: date) -> None:
    """It was withdrawn, or its reading came another way."""
    if request.kind == Kind.START and request.state == State.DONE:
        # The law still asks for a survey of every new customer.
        request.visits.open().update(purpose=Purpose.SURVEY)
    else:
        booking.cancel(request.visits.all(), on)
