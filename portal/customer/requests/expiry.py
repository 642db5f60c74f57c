"""How long the mailed link to a request's page works."""

from datetime import date, timedelta

from django.utils import timezone

from contracts.models.requests import OPEN, Request, State
from contracts.requests.choices import edition_for
from contracts.requests.dates import has_cooling_off, last_day_to_cool_off

_AFTER_THE_END = timedelta(days=90)


def can_cool_off(request: Request, on: date) -> bool:
    stands = request.state in (State.WAITING, State.ACCEPTED, State.DONE)
    return (
        stands
        and not request.is_passed_on
        and has_cooling_off(request, edition_for(request, on))
        and on <= (last_day_to_cool_off(request) or on)
    )


def link_works(request: Request, on: date) -> bool:
    if request.state in OPEN or can_cool_off(request, on):
        return True
    step = request.steps.last()
    ended = timezone.localdate(step.created_at) if step else request.received_date
    return on <= ended + _AFTER_THE_END
