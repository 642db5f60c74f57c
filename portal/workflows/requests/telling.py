"""Tells the person behind a request what has become of it."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial

from django.conf import settings
from django.core import signing
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from billing.collections.models import Notice
from billing.collections.notices import give_notices, worded
from billing.letters import queue_letter
from contracts.requests.models import OF_NEWCOMERS, PLAN_KINDS, Kind, Request, State
from core import wording
from portal.workflows.requests.offers import choice_name, edition_for

Words = Callable[[], Iterable[str]]
_signer = partial(signing.Signer, salt="request status", sep=".")


def status_path(request: Request) -> str:
    """Only ever sent by mail, so opening it proves the address."""
    return reverse("application_status", args=[_signer().sign(request.key.hex)])


def key_in(token: str) -> str | None:
    try:
        return _signer().unsign(token)
    except signing.BadSignature:
        return None


def tell(request: Request, on: date, more: Words = tuple) -> None:
    def write() -> list[str]:
        title = f"{request.get_kind_display()}：{request.get_state_display()}"
        return [title, *outcome(request, on), *more()]

    if request.kind not in OF_NEWCOMERS:
        path = reverse("request", args=[request.pk])
        give_notices([worded(request.holder.pk, Notice.Kind.REQUEST, write, path)], on)
    elif request.email:
        with translation.override(settings.LANGUAGE_CODE):
            title, *words = write()
            url = settings.SITE_URL + status_path(request)
            queue_letter(request.email, request.retailer, title, [*words, url])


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
        yield _("You can still sign in afterwards, to see and pay your bills.")
