"""Notices, enquiries, and which mail a customer wants."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from billing.advice.enquiries import enquire
from billing.documents import letters
from billing.notices.models import Notice
from contracts.editions import stored_catalogue
from contracts.models import Customer
from core.wording import year_month, yen
from portal.customer.access import choose_contract, private
from portal.forms.fields import shown_on
from portal.logins.reach import Visitor, bills_of, kept_records

PER_PAGE = 24


def notices_of(user: Visitor) -> QuerySet[Notice]:
    """One that was withdrawn before it went out was never a notice."""
    return kept_records(Notice.objects.exclude(sent_date=None, withdrawn=True), user)


@private
def inbox(request: HttpRequest) -> HttpResponse:
    page = Paginator(notices_of(request.user).order_by("-pk"), PER_PAGE).get_page(
        request.GET.get("page")
    )
    return render(request, "customer/inbox.html", {"page": page})


@private
def notice(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(letters.shown(notices_of(request.user)), pk=pk)
    Notice.objects.filter(pk=pk, seen=False).update(seen=True)
    context = {"notice": found, "paragraphs": letters.paragraphs(found, stored_catalogue())}
    return render(request, "customer/notice.html", context)


class EnquiryForm(forms.Form):
    question = forms.CharField(
        label=_("question"), max_length=2000, widget=forms.Textarea({"rows": 6})
    )


@private
def enquiry(request: HttpRequest, number: str) -> HttpResponse:
    bill = get_object_or_404(bills_of(request.user).numbered(number))
    form = EnquiryForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with shown_on(form):
            enquire(bill, form.cleaned_data["question"])
            messages.success(
                request, _("Thank you. We will answer here, and tell you when we have.")
            )
            return redirect("bill", number)
    context = {
        "form": form,
        "title": _("Ask about this bill"),
        "button": _("Send it"),
        "intro": f"{year_month(bill.month)} {yen(bill.total)}",
    }
    return render(request, "customer/form.html", context)


PREFERENCES = ["mails_bills", "mails_advice", "language"]


@private
def preferences(request: HttpRequest) -> HttpResponse:
    customer = choose_contract(request)[0].customer
    form_class = forms.modelform_factory(Customer, fields=PREFERENCES)
    form = form_class(request.POST if request.method == "POST" else None, instance=customer)
    if form.is_valid():
        Customer.objects.filter(accesses__user=request.user.pk).update(**form.cleaned_data)
        messages.success(request, _("Saved."))
        return redirect("inbox")
    intro = _("Notices about safety, payment and your terms are always sent.")
    return render(
        request,
        "customer/form.html",
        {"form": form, "title": _("Mail preferences"), "button": _("Save"), "intro": intro},
    )
