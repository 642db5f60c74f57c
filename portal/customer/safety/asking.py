"""Asking for a test, or for approval of an appliance."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Contract
from core.wording import yen
from portal.customer.access import choose_contract, private
from portal.customer.requests.confirming import confirmed
from portal.customer.safety.pages import safety_url
from portal.forms.requests import RequestForm
from portal.forms.safety import ApprovalForm, RequestedTestForm
from safety.duties.models import SafetySettings
from safety.inspections.testing import ask_for_test
from safety.surveys import surveying


def ask(
    request: HttpRequest,
    form_class: type[RequestForm],
    title: str,
    do: Callable[[Contract, dict[str, Any]], object],
    intro: Callable[[Contract], str],
) -> HttpResponse:
    contract = choose_contract(request)[0]
    form = form_class(request.POST if request.method == "POST" else None)

    def commit() -> HttpResponse:
        do(contract, {name: value for name, value in form.cleaned_data.items() if name != "key"})
        messages.success(request, _("Thank you. We have your request."))
        return redirect(safety_url(contract.pk))

    context = {"title": title, "contract": contract, "intro": intro(contract)}
    return confirmed(request, form, context, dict, commit)


def _fees(contract: Contract) -> str:
    policy = SafetySettings.of(contract)
    return _(
        "A meter test costs %(meter)s, unless the meter proves outside its legal tolerance."
        " Another test costs %(other)s. You may be there for it."
    ) % {"meter": yen(policy.meter_test_fee), "other": yen(policy.other_test_fee)}


@private
def ask_test(request: HttpRequest) -> HttpResponse:
    do = partial(_call, ask_for_test)
    return ask(request, RequestedTestForm, _("Ask for a test"), do, _fees)


@private
def ask_approval(request: HttpRequest) -> HttpResponse:
    intro = _(
        "A booster, or an industrial dryer, furnace or boiler, needs our approval before it is"
        " fitted, first used or removed."
    )
    do = partial(_call, surveying.register)
    return ask(
        request, ApprovalForm, _("Ask for approval of an appliance"), do, lambda _contract: intro
    )


def _call(action: Callable[..., object], contract: Contract, data: dict[str, Any]) -> object:
    return action(contract, on=timezone.localdate(), **data)
