from allauth.account import views as allauth
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from core.problems import Problem
from core.wording import say
from portal.logins import claims, sessions
from portal.logins.devices import device_name
from portal.logins.forms import ClaimForm, SignupForm
from portal.logins.models import User


class SignupView(allauth.SignupView):
    def form_valid(self, form: SignupForm) -> HttpResponse:
        """A login is never left without the claim that it was made for."""
        with transaction.atomic():
            response: HttpResponse = super().form_valid(form)
        return response


@login_required
def add_contract(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = ClaimForm(request.POST or None)
    if form.is_valid():
        try:
            form.claim(request.user)
        except Problem as problem:
            form.add_error("code", say(problem))
        else:
            claims.send_notices_to(request.user)
            messages.success(request, _("Your contract has been added."))
            return redirect("home")
    return render(request, "customer/add_contract.html", {"form": form})


@sessions.password_again
def own_sessions(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    live = sessions.live(request.user).order_by("-seen_at")
    if request.method == "POST":
        chosen = request.POST.get("end", "")
        if chosen == "others":
            sessions.end_all(request.user, but=request)
            messages.success(request, _("They have been signed out."))
        elif found := next((each for each in live if str(each.pk) == chosen), None):
            found.delete()
            messages.success(request, _("That device has been signed out."))
        return redirect("sessions")
    context = {
        "sign_ins": [(each, device_name(each.browser)) for each in live],
        "here": sessions.own(request).first(),
    }
    return render(request, "account/sessions.html", context)
