"""Turns each topic in the outbox into a letter."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from billing.books.bills import BILL_CANCELLED, BILL_READY, Basis, Bill, bill_number
from billing.documents import letters
from billing.documents.bill_mail import BillMails
from billing.documents.statement import Statement
from billing.notices.giving import NOTICE
from billing.notices.mail import WRITTEN, branded, letter_from, signature
from billing.notices.models import Notice
from contracts.editions import stored_catalogue
from contracts.models import Brand, Holder, Retailer
from contracts.models.brands import brand_of
from contracts.terms.catalogue import Catalogue
from core.composing import Composers, InBulk, Letter
from core.db import array, fetch_as_written
from core.links import path_of, urls_of
from core.loading import loaded

_LANGUAGE = attrgetter("language")
# Making a bill's fields costs as much as writing its mail. Any other is fetched if it is read.
_SAID = (
    "id contract_id holder_id sequence basis_id replaces_id gas start_date end_date usage extras"
    " sundries total counted_from early_date due_date customer_name"
).split()
_BILLS = f"""
SELECT h.until_date, c.language, c.retailer_id, {", ".join(f"b.{name}" for name in _SAID)}
FROM billing_bill b JOIN contracts_holder h ON h.id = b.holder_id
JOIN contracts_customer c ON c.id = h.customer_id WHERE b.id = ANY(%s::bigint[])
"""
_Write = Callable[[Bill, str], Letter]


class _Addressed(NamedTuple):
    language: str
    retailer_id: int
    bill: Bill


def _bills(ids: Sequence[str]) -> Iterator[_Addressed]:
    for until, language, retailer_id, *said in fetch_as_written(_BILLS, [array(map(int, ids))]):
        bill = loaded(Bill, dict(zip(_SAID, said, strict=True)))
        bill.holder = loaded(Holder, {"id": bill.holder_id, "until_date": until})
        yield _Addressed(language, retailer_id, bill)


def _about_bills(writer: Callable[[], _Write], ids: Sequence[str]) -> dict[str, Letter]:
    found, written = sorted(_bills(ids), key=_LANGUAGE), {}
    bases = Basis.objects.defer("clauses", "working").in_bulk(
        {each.bill.basis_id for each in found}
    )
    brands = Brand.objects.in_bulk({each.retailer_id for each in found})
    url_for = urls_of("bill", bill_number(1, 1))
    for language, theirs in groupby(found, _LANGUAGE):
        with translation.override(language):
            write = writer()
            for _language, retailer_id, bill in theirs:
                bill.basis = bases[bill.basis_id]
                letter = write(bill, url_for(bill.number))
                written[str(bill.pk)] = branded(letter, brands.get(retailer_id))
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
    notices = Notice.objects.select_related(
        "case", "announcement", "contract__premises", "contract__customer", "holder__customer"
    )
    found = notices.in_bulk([int(pk) for pk, *_rest in lines.values()])
    # All share the few retailers, which would otherwise be made anew for each.
    retailers = (
        Retailer.objects.select_related("brand", "stores").prefetch_related("banks").in_bulk()
    )
    for notice in found.values():
        if notice.contract:
            for customer in notice.contract.customer, notice.holder.customer:
                customer.retailer = retailers[customer.retailer_id]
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
        retailer, holder = notice.about.customer.retailer, notice.holder.customer
        paragraphs = [
            _("To: %(name)s") % {"name": holder.name}
            + f"\n{_('Place of use')}：{notice.about.premises.address}",
            *letters.paragraphs(notice, catalogue),
            *postscript,
            settings.SITE_URL + _page_of(notice),
            signature(retailer.name, retailer.phone, retailer.is_sample),
        ]
        letter = Letter(f"【{retailer}】{notice.title}", "\n\n".join(paragraphs) + "\n")
        return branded(letter, brand_of(holder.retailer))


COMPOSERS: Composers = {
    NOTICE: InBulk(_notices, can_be_withdrawn=True),
    BILL_READY: InBulk(partial(_about_bills, BillMails)),
    BILL_CANCELLED: InBulk(partial(_about_bills, lambda: _bill_cancelled)),
    WRITTEN: lambda payload: Letter(**json.loads(payload)),
}
