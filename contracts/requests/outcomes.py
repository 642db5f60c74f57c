"""What has become of a request, in words for the person who made it."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from contracts.models.requests import PLAN_KINDS, Kind, Request, State
from contracts.requests.choices import choice_name, edition_for
from core import wording


def outcome(request: Request, on: date) -> Iterator[str]:
    """It repeats nothing that was typed in, since an unconfirmed address may be a stranger's."""
    match request.state:
        case State.UNVERIFIED:
            yield _(
                "Please confirm this request on its page within a week. If you know nothing of it,"
                " ignore this mail."
            )
        case State.WAITING:
            yield _("We have your request, number %(number)s, and will write again soon.") % {
                "number": request.number
            }
            if request.deposit and not request.deposit_date:
                amount = {"amount": wording.yen(request.deposit)}
                yield _("Under the terms, we ask you to pay %(amount)s as a deposit.") % amount
        case State.ACCEPTED | State.DONE:
            yield from _arrangement(request, on)
        case State.REFUSED:
            step = request.steps.filter(state=State.REFUSED).last()
            yield _("We are sorry that we cannot accept it. Reason: %(reason)s") % {
                "reason": step.reason if step else ""
            }
        case State.WITHDRAWN:
            yield _("This request no longer stands.")
        case State.COOLED_OFF:
            yield _("The contract is cancelled. You owe nothing, and we return what you have paid.")


def _arrangement(request: Request, on: date) -> Iterator[str]:
    day = {"date": wording.long_date(request.effective_date or on)}
    if request.kind == Kind.START:
        yield _("Your first day of supply: %(date)s") % day
    elif request.kind == Kind.NAME_CHANGE:
        yield _("The contract is yours from %(date)s, with all its rights and debts.") % day
    elif request.kind == Kind.ONE_STATEMENT:
        yield _("Your sites are now on one statement, with one due date a month.")
    elif request.kind in PLAN_KINDS:
        plan = {"plan": choice_name(edition_for(request, on), request.choice)}
        yield _(
            "%(plan)s applies from the day after the first regular reading on or after %(date)s."
        ) % (plan | day)
        if request.kind == Kind.LAPSE:
            yield _(
                "Any bill already issued for those days is corrected, and shows the difference."
            )
    else:
        yield _("The last day of your contract: %(date)s") % day
        if request.kind in (Kind.TERMINATION, Kind.EXCLUSION):
            yield request.note
            yield from _ground(request, on)
        yield _("You can still sign in afterwards, to see and pay your bills.")


def _ground(request: Request, on: date) -> Iterator[str]:
    edition = edition_for(request, on)
    if request.kind == Kind.EXCLUSION:
        clause = (rule := edition.provisions.anti_social_forces) and rule.clause
    else:
        clause = edition.contracting and edition.contracting.termination_clause
    if clause:
        yield wording.clause(clause)
