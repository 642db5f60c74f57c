"""Turns each topic in the outbox into a letter."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.db.models import F
from django.utils import translation

from billing.books.bills import BILL_CANCELLED, BILL_READY, Basis, Bill
from billing.documents import letters
from billing.documents.bill_mail import bill_ready
from billing.documents.statement import Statement
from billing.notices.giving import NOTICE
from billing.notices.mail import WRITTEN, branded, letter_from
from billing.notices.models import Notice
from contracts.editions import stored_catalogue
from contracts.models import Brand
from contracts.models.brands import brand_of
from contracts.terms.catalogue import Catalogue
from core.composing import Composers, InBulk, Letter
from core.db import among
from core.links import path_of, url_of

_LANGUAGE = attrgetter("language")
# Making a bill's fields costs as much as writing its mail. Any other is fetched if it is read.
_SAID = (
    "contract sequence basis replaces gas start_date end_date usage extras sundries total"
    " counted_from early_date due_date customer_name holder__until_date"
).split()


def _about_bills(write: Callable[[Bill, str], Letter], ids: Sequence[str]) -> dict[str, Letter]:
    wanted = Bill.objects.filter(pk__in=among(map(int, ids))).select_related("holder").only(*_SAID)
    bills: list[Any] = list(
        wanted.annotate(
            language=F("holder__customer__language"), retailer_id=F("holder__customer__retailer")
        )
    )
    bases = Basis.objects.defer("clauses", "working").in_bulk({bill.basis_id for bill in bills})
    brands, written = Brand.objects.in_bulk({bill.retailer_id for bill in bills}), {}
    for language, theirs in groupby(sorted(bills, key=_LANGUAGE), _LANGUAGE):
        with translation.override(language):
            for bill in theirs:
                bill.basis = bases[bill.basis_id]
                letter = write(bill, url_of("bill", bill.number))
                written[str(bill.pk)] = branded(letter, brands.get(bill.retailer_id))
    return written


def _bill_cancelled(bill: Bill, url: str) -> Letter:
    context = {"bill": bill, "statement": Statement(bill), "url": url}
    return letter_from("mail/bill_cancelled.txt", context)


def _page_of(notice: Notice) -> str:
    if not notice.holder.is_present:
        return path_of("notice", notice.pk)
    if notice.words or notice.announcement_id:
        return notice.path or path_of("notice", notice.pk)
    return f"{path_of('payments')}?contract={notice.contract_id}"


def _notices(payloads: Sequence[str]) -> dict[str, Letter]:
    """A payload is a notice's id, and then any lines that go only by mail."""
    lines = {payload: payload.split("\n") for payload in payloads}
    notices = letters.shown(Notice.objects.all()).prefetch_related(
        "holder__customer__retailer__brand"
    )
    found = notices.in_bulk([int(pk) for pk, *_rest in lines.values()])
    catalogue = stored_catalogue()
    return {key: _notice(found[int(pk)], rest, catalogue) for key, (pk, *rest) in lines.items()}


def _notice(notice: Notice, postscript: list[str], catalogue: Catalogue) -> Letter:
    if notice.addressee:
        with translation.override(settings.LANGUAGE_CODE):
            words = [*letters.paragraphs(notice, catalogue), *postscript]
            written = {"issuer": notice.retailer, "title": notice.title, "paragraphs": words}
            letter = letter_from("mail/written.txt", written)
            return branded(letter, brand_of(notice.retailer) if notice.retailer else None)
    with translation.override(notice.holder.customer.language):
        context = {
            "notice": notice,
            "paragraphs": [*letters.paragraphs(notice, catalogue), *postscript],
            "url": settings.SITE_URL + _page_of(notice),
        }
        brand = brand_of(notice.holder.customer.retailer)
        return branded(letter_from("mail/notice.txt", context), brand)


COMPOSERS: Composers = {
    NOTICE: InBulk(_notices, can_be_withdrawn=True),
    BILL_READY: InBulk(partial(_about_bills, bill_ready)),
    BILL_CANCELLED: InBulk(partial(_about_bills, _bill_cancelled)),
    WRITTEN: lambda payload: Letter(**json.loads(payload)),
}
