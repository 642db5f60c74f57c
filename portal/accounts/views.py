from allauth.account import views as allauth
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from core.wording import say
from portal.accounts import claims
from portal.accounts.forms import ClaimForm, SignupForm
from portal.accounts.models import User


class SignupView(allauth.SignupView):
    def form_valid(self, form: SignupForm) -> HttpResponse:
        """Of two people who send one code at once, the second gets no login."""
        try:
            with transaction.atomic():
                response: HttpResponse = super().form_valid(form)
        except claims.BadCode as problem:
            form.add_error("code", say(problem))
            response = self.form_invalid(form)
        return response


@login_required
def add_contract(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = ClaimForm(request.POST or None)
    if form.is_valid():
        try:
            form.claim(request.user)
        except claims.BadCode as problem:
            form.add_error("code", say(problem))
        else:
            claims.send_notices_to(request.user)
            messages.success(request, _("Your contract has been added."))
            return redirect("home")
    return render(request, "customer/add_contract.html", {"form": form})
