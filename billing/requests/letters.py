"""Tells the person behind a request what has become of it."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from billing.notices.giving import addressed, give_notices, to_print, withdraw, worded
from billing.notices.mail import queue_letter
from billing.notices.models import Notice
from billing.notices.paper import Addressee
from contracts.models.requests import OF_NEWCOMERS, Document, Request, State
from contracts.requests.links import status_path
from contracts.requests.outcomes import outcome
from core import wording
from core.links import path_of

Words = Callable[[], Iterable[str]]
_TO_LEAVER = "leaver"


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
        notice = _to_asker(request, write, path_of("request", request.pk))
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
