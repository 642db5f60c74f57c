"""The print batch: bills for those who asked for paper, or whom mail does not reach."""

import zipfile
from collections.abc import Iterator
from datetime import date
from typing import IO, Any

from django.conf import settings
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext as _

from billing.books import delivery
from billing.books.bills import Basis, Bill, BillQuerySet
from billing.books.history import shown
from billing.documents import sheets
from billing.documents.invoice import invoice_pdf
from billing.documents.slips import invoices_slip
from core import progress
from core.batches import batched
from core.pause import refuse_if_paused
from core.pdf import join_pdfs, render_for_print

# Each part carries its own copy of the font, and Typst keeps its last ten parts in memory.
_LOADED_AT_ONCE, _SHEETS_A_PART = 300, 25
_ADDRESSED = "holder__customer", "holder__contract__premises"


def on_paper(first: date, last: date) -> BillQuerySet:
    """Those of these days, and any earlier one that is still owed a paper copy."""
    wanted = Q(holder__customer__wants_paper=True) | Q(holder__customer__email="")
    usual = Bill.objects.filter(wanted, issue_date__range=(first, last)).values("pk")
    return Bill.objects.standing().filter(pk__in=usual.union(delivery.copies(first, last)))


def write_batch(bills: BillQuerySet, file: IO[bytes], on: date) -> int:
    """A zip of PDFs, named so that they sort by postcode."""
    refuse_if_paused()
    printed, drawn = [], _("Bills drawn: %(count)s")
    with zipfile.ZipFile(file, "w") as archive, translation.override(settings.LANGUAGE_CODE):
        for bill in shown(bills).select_related(*_ADDRESSED).iterator(500):
            post_to = bill.holder.post_address(on)
            pdf = invoice_pdf(bill, invoices_slip(bill, on), post_to)
            archive.writestr(f"{post_to[0]}-{bill.number}.pdf", pdf)
            printed.append(bill.pk)
            progress.report(drawn, len(printed))
    delivery.note_printed(printed)
    return len(printed)


def write_collated(bills: BillQuerySet, file: IO[bytes], on: date, workers: int = 1) -> int:
    """One PDF for the printer, with a sheet a bill, in postcode order. With no bills, nothing."""
    refuse_if_paused()
    ids = _in_postcode_order(bills, on)
    # A worker takes longer to start than one part does to draw.
    workers = min(workers, len(ids) // _SHEETS_A_PART)
    if ids:
        with translation.override(settings.LANGUAGE_CODE):
            join_pdfs(render_for_print(sheets.TEMPLATE, _parts(ids, on), workers), file)
    delivery.note_printed(ids)
    return len(ids)


def _in_postcode_order(bills: BillQuerySet, on: date) -> list[int]:
    """Bills for one address follow each other."""
    found = bills.select_related(*_ADDRESSED).only("holder").iterator(2000)
    return [pk for _to, pk in sorted((bill.holder.post_address(on), bill.pk) for bill in found)]


def _parts(ids: list[int], on: date) -> Iterator[dict[str, Any]]:
    done, drawn = 0, _("Bills drawn: %(count)s")
    related = Bill.objects.select_related(*_ADDRESSED, "reversal", "replaces")
    bases: dict[int, Basis] = {}
    for part in batched(ids, _LOADED_AT_ONCE):
        bills = related.in_bulk(part)
        new = {bill.basis_id for bill in bills.values()} - bases.keys()
        bases |= Basis.objects.select_related("terms").in_bulk(new)
        for bill in bills.values():
            bill.basis, bill.contract = bases[bill.basis_id], bill.holder.contract
        data = sheets.sheets_of([bills[pk] for pk in part], on)
        yield from (data | {"sheets": few} for few in batched(data["sheets"], _SHEETS_A_PART))
        progress.report(drawn, done := done + len(part))
