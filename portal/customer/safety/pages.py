from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from contracts.models import Retailer
from core.problems import Problem
from core.wording import say
from portal.customer.access import choose_contract, private
from portal.forms.fields import shown_on
from portal.forms.safety import BookingForm
from portal.logins.reach import contracts_of, own_records, since_name_change
from safety.duties.due_dates import duties_of
from safety.duties.models import DUTIES, SafetySettings
from safety.incidents.outages import current_outages
from safety.surveys import surveying
from safety.surveys.models import Finding
from safety.surveys.words import ADVICE
from safety.visits import booking
from safety.visits.models import Visit

SHOWN = 12


def safety_url(contract_id: int) -> str:
    return f"{reverse('safety')}?contract={contract_id}"


def emergency(request: HttpRequest) -> HttpResponse:
    """Needs no login. A customer's own retailer comes first."""
    own = set(contracts_of(request.user).values_list("customer__retailer", flat=True))
    numbers = dict(SafetySettings.objects.values_list("retailer", "emergency_phone"))
    retailers = sorted(Retailer.objects.all(), key=lambda each: each.pk not in own)
    phones = [(each, phone) for each in retailers if (phone := numbers.get(each.pk, each.phone))]
    homes = contracts_of(request.user).exclude(end_date__lt=timezone.localdate())
    context = {"phones": phones, "outages": current_outages(homes).select_related("retailer")}
    return render(request, "safety/emergency.html", context)


@private
def safety(request: HttpRequest) -> HttpResponse:
    (contract, contracts), today = choose_contract(request), timezone.localdate()
    visits = own_records(
        Visit.objects.for_customers(), request.user, Q(state=Visit.State.OPEN)
    ).filter(contract=contract)
    findings = contract.findings.filter(mended_date=None).select_related("appliance")
    context = {
        "contract": contract,
        "contracts": contracts,
        "has_ended": contract.has_ended(today),
        "coming": visits.open().select_related("slot").order_by("due_date"),
        "past": visits.exclude(state__in=(Visit.State.OPEN, Visit.State.CANCELLED)).order_by("-pk")[
            :SHOWN
        ],
        "findings": [(each, ADVICE[each.fault]) for each in findings],
        "appliances": contract.appliances.filter(removed_date=None),
        "duties": [(DUTIES[due.kind], due.date) for due in duties_of([contract.pk], today)],
        "tests": since_name_change(contract.tests.order_by("-pk"))[:SHOWN],
        "jobs": since_name_change(contract.jobs.order_by("-pk"))[:SHOWN],
    }
    return render(request, "safety/safety.html", context)


@private
def book(request: HttpRequest, pk: int) -> HttpResponse:
    own = Visit.objects.for_customers().open().filter(contract__in=contracts_of(request.user))
    visit, today = get_object_or_404(own, pk=pk), timezone.localdate()
    form = BookingForm(visit, today, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with shown_on(form):
            booking.book(visit, form.cleaned_data["slot"], today)
            messages.success(request, _("Your visit is booked."))
            return redirect(safety_url(visit.contract_id))
    return render(request, "safety/book.html", {"visit": visit, "form": form})


@private
@require_POST
def mended(request: HttpRequest, pk: int) -> HttpResponse:
    finding = get_object_or_404(Finding, pk=pk, contract__in=contracts_of(request.user))
    try:
        surveying.report_mended(finding, timezone.localdate())
    except Problem as problem:
        messages.error(request, say(problem))
    else:
        messages.success(request, _("Thank you. Please choose a time for us to look at it again."))
    return redirect(safety_url(finding.contract_id))
