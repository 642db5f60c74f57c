"""Opening an invoice or a return invoice."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from billing.books.history import shown
from billing.books.returns.models import ReturnInvoice
from billing.books.returns.words import title_of
from billing.documents.return_invoices import return_pdf, returns_with
from portal.staff.base.links import Link, task
from portal.staff.base.views import StaffView
from portal.web.downloads import invoice_download, pdf_download


class OpenReturn(StaffView):
    title = _("Return invoice")
    permission = "billing.view_bill"
    model = ReturnInvoice

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return pdf_download(f"return-{self.record.number}", return_pdf(self.record))


def return_links(bill: Bill) -> list[Link]:
    return [
        task("return_invoice", paper.pk)._replace(title=f"{title_of(paper)} {paper.number}")
        for paper in returns_with(bill)
    ]


class Invoice(StaffView):
    title = _("Open the slip and invoice (PDF)")
    permission = "billing.view_bill"
    model = Bill

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return invoice_download(shown(Bill.objects.all()).get(pk=self.record.pk))
