"""Joint statements, and bills from before a name change."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from billing.books.history import holders_bills, shown
from billing.documents.invoice import invoice_pdf
from billing.payments.joint_statements import JointStatement, statement_pdf, statements
from portal.customer.access import choose_contract, private
from portal.logins.reach import bills_of, former_bills_of
from portal.web.downloads import pdf_download

MONTHS = 12


def _statements(request: HttpRequest) -> list[JointStatement]:
    group = choose_contract(request)[0].statement_group
    return statements(
        holders_bills(bills_of(request.user)).filter(contract__statement_group=group or 0)
    )


@private
def joint(request: HttpRequest) -> HttpResponse:
    context = {"contract": choose_contract(request)[0], "statements": _statements(request)[:MONTHS]}
    return render(request, "requests/statements.html", context)


@private
def joint_pdf(request: HttpRequest, month: str) -> HttpResponse:
    for statement in _statements(request):
        if f"{statement.month:%Y-%m}" == month:
            return pdf_download(f"statement-{month}", statement_pdf(statement))
    raise Http404


@private
def former_bill(request: HttpRequest, number: str) -> HttpResponse:
    """With no slip: what is still owed is now someone else's affair."""
    bill = get_object_or_404(shown(former_bills_of(request.user).numbered(number)))
    return pdf_download(f"gas-{number}", invoice_pdf(bill))
