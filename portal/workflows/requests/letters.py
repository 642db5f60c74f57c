"""Tells the person behind a request what has become of it."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial

from django.conf import settings
from django.core import signing
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from billing.notices.giving import addressed, give_notices, to_print, withdraw, worded
from billing.notices.mail import queue_letter
from billing.notices.models import Notice
from billing.notices.paper import Addressee
from contracts.models.requests import OF_NEWCOMERS, PLAN_KINDS, Document, Kind, Request, State
from contracts.requests.choices import choice_name, edition_for
from core import wording

Words = Callable[[], Iterable[str]]
_TO_LEAVER = "leaver"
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
    """`more` is for the mail alone, since it may hold a code for signing in."""

    def write() -> list[str]:
        return [
            f"{request.get_kind_display()}：{request.get_state_display()}",
            *outcome(request, on),
        ]

    with translation.override(settings.LANGUAGE_CODE):
        link = [settings.SITE_URL + status_path(request)] * (request.kind in OF_NEWCOMERS)
        postscript = [*more(), *link]
        if request.state == State.UNVERIFIED:
            title, *words = write()
            queue_letter(request.email, request.retailer, title, [*words, *postscript])
            return
    # What has not gone yet would now mislead, and its documents go with this one instead.
    withdraw(to_print().filter(request=request).exclude(detail=_TO_LEAVER))
    notice, owed = _notice(request, write), _documents_owed(request)
    wants_paper = request.kind in OF_NEWCOMERS and not request.electronic_documents
    if owed and wants_paper and request.email:
        give_notices([_enclosing(_notice(request, write), owed)], on, on_paper=[None])
    elif owed:
        _enclosing(notice, owed)
    give_notices([notice], on, postscript=postscript)


def tell_leaver(request: Request, on: date) -> None:
    """The holder who has passed the contract on. It never says to whom."""

    def write() -> Iterator[str]:
        yield _("Your contract has passed to a new holder")
        yield _(
            "The contract passed to its new holder on %(date)s, with its unpaid bills, credit and"
            " deposit. We will no longer debit your account or charge your card for it."
        ) % {"date": wording.long_date(on)}
        yield _("If you know nothing of this, please telephone us at once.")

    notice = _to_asker(request, write)
    notice.request, notice.detail = request, _TO_LEAVER
    give_notices([notice], on)


def _notice(request: Request, write: Words) -> Notice:
    if request.kind in OF_NEWCOMERS:
        to = Addressee(request.retailer, request.name, *request.newcomers_address, request.email)
        notice = addressed(to, Notice.Kind.REQUEST, write)
    else:
        notice = _to_asker(request, write, reverse("request", args=[request.pk]))
    notice.request = request
    return notice


def _to_asker(request: Request, write: Words, path: str = "") -> Notice:
    """Whoever held the contract when it was asked, even if it has changed hands since."""
    theirs = request.about.holders.filter(customer=request.customer_id).order_by("pk")
    holder_id = theirs.values_list("pk", flat=True).last()
    return worded(request.about.pk, Notice.Kind.REQUEST, write, path, holder_id)


def _documents_owed(request: Request) -> list[Document]:
    """Those that no standing letter has enclosed. A request that came to nothing needs none."""
    if request.state not in (State.WAITING, State.ACCEPTED, State.DONE):
        return []
    enclosed = request.notices.filter(withdrawn=False, enclosures__isnull=False)
    gone = [words for notice in enclosed for words in notice.enclosures or ()]
    documents = request.documents.filter(words__isnull=False).defer("content")
    return [document for document in documents if document.words not in gone]


def _enclosing(notice: Notice, documents: list[Document]) -> Notice:
    notice.enclosures, notice.detail = [each.words for each in documents], documents[-1].kind
    return notice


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
        yield _("Clause %(clause)s") % {"clause": clause}
