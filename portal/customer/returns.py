"""A return invoice, for the holder whom its bill was made out to."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from billing.documents.return_invoices import return_pdf as drawn
from portal.customer.access import private
from portal.logins.reach import bills_of
from portal.web.downloads import pdf_download


@private
def return_pdf(request: HttpRequest, number: str) -> HttpResponse:
    bill = get_object_or_404(bills_of(request.user).numbered(number.partition("-R")[0]))
    for paper in bill.returns.all():
        if paper.number == number:
            return pdf_download(f"return-{number}", drawn(paper))
    raise Http404
