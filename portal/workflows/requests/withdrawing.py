"""Taking a request back, and クーリング・オフ."""

from datetime import date

from django.db import transaction

from billing.books.bills import Bill
from billing.books.rechecks import recheck
from billing.receivables.clearance.second_person import Matter, need_second_person
from contracts.holders import forward_post_to
from contracts.models import Contract
from contracts.models.requests import (
    ASKED_BY_CUSTOMERS,
    ENDINGS,
    OPEN,
    Kind,
    Request,
    State,
)
from contracts.requests.states import fresh, move
from contracts.requests.withdrawal import check_can_cool_off, closing_request
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.workflows import moves
from portal.workflows.requests import documents, ending, overtaking, starting
from portal.workflows.requests.letters import tell


@transaction.atomic
def withdraw(request: Request, on: date, why: Why, *, by_staff: bool = False) -> None:
    request = fresh(request, *OPEN)
    if not (by_staff or request.kind in ASKED_BY_CUSTOMERS):
        raise Problem(gettext_noop("Only we can withdraw this request. Please telephone."))
    was_told = request.state == State.ACCEPTED or (
        request.state == State.WAITING and request.kind in ASKED_BY_CUSTOMERS
    )
    if was_accepted := request.state == State.ACCEPTED:
        _undo(request, on)
    move(request, State.WITHDRAWN, *why)
    if was_told:
        tell(request, on)
    if was_accepted and request.kind in ENDINGS:
        overtaking.restore(request.about, on, why)


def _undo(request: Request, on: date) -> None:
    contract = request.about
    moves.call_off(request, on)
    if request.kind == Kind.START and contract.stage == Contract.Stage.AWAITED:
        starting.unmake_contract(request)
    elif request.kind in ENDINGS and not ending.is_closed(contract):
        if contract.stage == Contract.Stage.COOLED_OFF:
            raise Problem(gettext_noop("A cooling-off cannot be taken back. Apply again."))
        ending.set_last_day(request, None)
        forward_post_to(contract, "", "")
    else:
        raise Problem(gettext_noop("It has already been carried out, so it cannot be withdrawn."))


@transaction.atomic
def cool_off(request: Request, sent: date, on: date, why: Why, *, misled: bool = False) -> None:
    """It counts from the day that the notice was sent. Being misled keeps the right alive."""
    documents.note_deliveries(Request.objects.filter(pk=request.pk))
    request = fresh(request, State.WAITING, State.ACCEPTED, State.DONE)
    check_can_cool_off(request, sent, on, misled=misled)
    if request.contract and request.contract.stage == Contract.Stage.AWAITED:
        _undo(request, on)
    elif request.contract:
        if request.state == State.ACCEPTED:
            starting.after_opening(request, on)
        _end_free_of_charge(request.contract, on, why)
    move(request, State.COOLED_OFF, *why)
    tell(request, on)


def _end_free_of_charge(contract: Contract, on: date, why: Why) -> None:
    billed = sum(contract.bills.standing().values_list("total", flat=True))
    what = gettext_noop("Cooling-off: its bills, and any gas not yet billed, become free")
    need_second_person([Matter(what, billed, contract.holder.pk)])
    contract.stage = Contract.Stage.COOLED_OFF
    contract.save(update_fields=["stage"])
    recheck(Bill.objects.filter(contract=contract), why)
    if contract.end_date is None:
        closing = closing_request(contract, on)
        ending.set_last_day(closing, max(on, contract.start_date))
        move(closing, State.ACCEPTED, *why)
        moves.arrange(closing, on)
    ending.settle(contract, on, why.user_id)
