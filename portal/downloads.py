"""Files for the browser."""

from collections.abc import Iterator

from django.http import HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from billing.bills.invoice import invoice_pdf
from billing.bills.models import Bill


def csv_download(name: str, lines: Iterator[str]) -> StreamingHttpResponse:
    response = StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.csv") or ""
    return response


def invoice_download(bill: Bill) -> HttpResponse:
    response = HttpResponse(invoice_pdf(bill), content_type="application/pdf")
    response["Content-Disposition"] = f'inline; filename="gas-{bill.number}.pdf"'
    return response
