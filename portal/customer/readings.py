from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.metering.rounds import self_readings
from billing.metering.rounds.sheets import dials_of
from core.problems import Problem
from core.wording import say
from portal.customer.access import choose_contract, private
from portal.forms.fields import DialsForm
from portal.logins.reach import since_name_change


@private
def send_reading(request: HttpRequest) -> HttpResponse:
    contract, today = choose_contract(request)[0], timezone.localdate()
    dials = dials_of([contract], today).get(contract.pk, [])
    form = DialsForm(dials, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            self_readings.send(contract, form.indexes, today)
        except Problem as problem:
            form.add_error(None, say(problem))
        else:
            messages.success(request, _("Thank you. We will check the reading and then bill it."))
            return redirect("home")
    context = {
        "contract": contract,
        "form": form,
        "can_send": self_readings.can_send(contract, today),
        "last_sent": since_name_change(contract.self_readings.all()).order_by("pk").last(),
    }
    return render(request, "customer/send_reading.html", context)
