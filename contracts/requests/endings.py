"""What an ending does to the contract, and which of two endings stands."""

from collections.abc import Callable
from datetime import date

from contracts.holders import forward_post_to
from contracts.models import Contract
from contracts.models.requests import (
    ENDINGS,
    Kind,
    Request,
    State,
)
from contracts.requests.states import move
from core.problems import Problem, gettext_noop

OVERTAKEN = gettext_noop("An earlier ending has taken its place.")


def check_has_begun(contract: Contract, day: date) -> None:
    if day < contract.start_date:
        raise Problem(
            gettext_noop("The contract only began on %(date)s."), date=contract.start_date
        )


def end_on(request: Request, day: date | None) -> None:
    """None takes the last day away again."""
    contract = request.about
    later = contract.premises.contracts.filter(start_date__gt=contract.start_date)
    if (following := later.order_by("start_date").first()) and not following.can_follow(day):
        raise Problem(
            gettext_noop("The next contract starts on %(date)s, so this one must end before that."),
            date=following.start_date,
        )
    contract.end_date = request.effective_date = day
    if contract.stage != Contract.Stage.COOLED_OFF:
        switches = day and request.kind == Kind.SWITCH_OUT
        contract.stage = Contract.Stage.SWITCHING if switches else Contract.Stage.USUAL
    contract.save(update_fields=["end_date", "stage"])


def forward_post(request: Request) -> None:
    if request.kind in (Kind.MOVE_OUT, Kind.NAME_CHANGE) and request.address:
        forward_post_to(request.about, request.postcode, request.address)


class NoLongerSooner(Problem):
    pass


def arranged_ending(contract: Contract, is_closed: Callable[[Contract], bool]) -> Request | None:
    """One that is accepted, and whose last reading is still to come."""
    if not contract.end_date or contract.stage == Contract.Stage.COOLED_OFF:
        return None
    arranged = contract.requests.filter(kind__in=ENDINGS, state=State.ACCEPTED).first()
    return None if is_closed(contract) else arranged


def would_overtake(contract: Contract, kind: str, is_closed: Callable[[Contract], bool]) -> bool:
    """One of the same kind is moved instead."""
    arranged = arranged_ending(contract, is_closed) if kind in ENDINGS else None
    return bool(arranged and arranged.kind != kind)


def give_way(arranged: Request, sooner: Request, day: date, user_id: int | None) -> None:
    check_is_sooner(sooner.about, day)
    move(arranged, State.WITHDRAWN, OVERTAKEN, user_id)
    # Unless they have left early, they are not at their next home yet.
    if sooner.kind != Kind.DEPARTURE:
        forward_post_to(sooner.about, "", "")


def check_is_sooner(contract: Contract, day: date) -> None:
    if contract.end_date and day >= contract.end_date:
        raise already_set(contract.end_date)


def already_set(day: date) -> Problem:
    return Problem(gettext_noop("This contract's last day is already set: %(date)s."), date=day)


def check_stays_sooner(contract: Contract, day: date) -> None:
    for request in overtaken(contract):
        if request.effective_date and day >= request.effective_date:
            raise NoLongerSooner(
                gettext_noop(
                    "Request %(number)s was to end the contract on %(date)s."
                    " Withdraw this one, and that stands again."
                ),
                number=request.number,
                date=request.effective_date,
            )


def overtaken(contract: Contract) -> list[Request]:
    """Soonest first."""
    withdrawn = contract.requests.filter(kind__in=ENDINGS, state=State.WITHDRAWN)
    return [
        request
        for request in withdrawn.order_by("effective_date")
        if (step := request.steps.last()) and step.reason == OVERTAKEN
    ]
