from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.editions import terms_of
from contracts.models import Contract
from core.problems import Problem
from core.wording import say
from portal.customer.access import choose_contract, private
from portal.customer.safety.asking import ask
from portal.forms.safety import WorksForm
from portal.logins.reach import kept_records
from portal.web.downloads import pdf_download
from safety.works.estimating import apply_as_customer, open_to_contractors
from safety.works.models import Job
from safety.works.ordering import order_as_customer
from safety.works.papers import figures, has_papers, job_pdf, where_to_apply


@private
def apply(request: HttpRequest) -> HttpResponse:
    def do(contract: Contract, data: dict[str, Any]) -> Job:
        return apply_as_customer(contract, on=timezone.localdate(), **data)

    contract, today = choose_contract(request)[0], timezone.localdate()
    if request.method != "POST" and terms_of(contract, today).works is None:
        said = where_to_apply(contract.customer.retailer_id, contract.plan, today)
        return render(request, "safety/works_elsewhere.html", {"contract": contract, "said": said})
    intro = _("We send you an estimate first. Nothing is owed until you order the works.")
    return ask(request, WorksForm, _("Apply for gas works"), do, lambda _contract: intro)


@private
def job(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(kept_records(Job.objects.all(), request.user), pk=pk)
    if (total := request.POST.get("total", "")).isdecimal():
        try:
            order_as_customer(found, int(total[:18]), timezone.localdate())
        except Problem as problem:
            messages.error(request, say(problem))
        return redirect(request.path)
    context = {
        "job": found,
        "figures": figures(found) if found.is_priced else [],
        "has_papers": has_papers(found),
        "elsewhere": where_to_apply(found.retailer_id, found.plan, timezone.localdate())
        if found.state == Job.State.REFERRED
        else [],
        "contractors": open_to_contractors(found),
    }
    return render(request, "safety/job.html", context)


@private
def paper(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(kept_records(Job.objects.all(), request.user), pk=pk)
    if not has_papers(found):
        raise Http404
    return pdf_download(found.number, job_pdf(found, timezone.localdate()))
