"""A return invoice as a PDF of its own, and as pages of the bills that it concerns."""

from django.conf import settings

from billing.books.bills import Bill
from billing.books.returns.models import ReturnInvoice
from billing.books.returns.words import page_of
from core.pdf import render_pdf


def returns_with(bill: Bill) -> list[ReturnInvoice]:
    """The one that it brought about as a corrected bill, and then those against it."""
    brought = list(bill.replaces.returns.filter(reissued=True)) if bill.replaces else []
    # Most bills can have none, and are printed by the thousand.
    return brought + (list(bill.returns.all()) if bill.extras or not bill.stands else [])


def return_pdf(paper: ReturnInvoice) -> bytes:
    return render_pdf(settings.ASSETS / "templates/pdf/return.typ", page_of(paper))
