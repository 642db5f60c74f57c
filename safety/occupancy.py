"""Whether a contract still speaks for its premises."""

from datetime import date

from django.db.models import QuerySet

from contracts.models import Contract
from core.problems import Problem, gettext_noop

_NOT_THEIRS = gettext_noop("This is only for a contract that is being supplied.")


def check_not_ended(contract: Contract, on: date) -> None:
    """The last day is still the contract's."""
    if contract.stage == Contract.Stage.COOLED_OFF or (contract.end_date or on) < on:
        raise Problem(_NOT_THEIRS)


def check_not_succeeded(contract: Contract, on: date) -> None:
    """The next occupant can move in on the last day."""
    if _others(contract, on).filter(start_date__gt=contract.start_date).exists():
        raise Problem(_NOT_THEIRS)


def check_still_there(contract: Contract, on: date) -> None:
    check_not_ended(contract, on)
    check_not_succeeded(contract, on)


def check_sole_occupant(contract: Contract, on: date) -> None:
    """For what belongs to the premises, which a newcomer shares until the occupant has left."""
    check_still_there(contract, on)
    if _others(contract, on).exclude(end_date__lte=on).exists():
        raise Problem(_NOT_THEIRS)


def _others(contract: Contract, on: date) -> QuerySet[Contract]:
    begun = Contract.objects.filter(premises=contract.premises_id, start_date__lte=on)
    not_supplied = Contract.Stage.AWAITED, Contract.Stage.COOLED_OFF
    return begun.exclude(customer=contract.customer_id).exclude(stage__in=not_supplied)
