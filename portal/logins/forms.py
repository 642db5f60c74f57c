from typing import Any

from allauth.account import forms as allauth
from allauth.account.adapter import get_adapter
from allauth.core import context
from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.problems import Problem
from core.wording import say
from portal.logins import claims
from portal.logins.models import User

_AS_TYPED = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}


class ClaimForm(forms.Form):
    customer_number = forms.CharField(
        label=_("Customer number"), max_length=60, widget=forms.TextInput(_AS_TYPED)
    )
    code = forms.CharField(
        label=_("Registration code"),
        max_length=60,
        help_text=_("The 12 letters and digits that we sent you."),
        widget=forms.TextInput(_AS_TYPED),
    )

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if data.get("customer_number") and data.get("code"):
            try:
                claims.check_code(data["customer_number"], data["code"], _caller())
            except Problem as problem:
                self.add_error("code", say(problem))
        return data

    def claim(self, user: User) -> None:
        claims.claim(user, self.cleaned_data["customer_number"], self.cleaned_data["code"])


class SignupForm(ClaimForm, allauth.SignupForm):
    """Only someone who holds a code can make a login."""

    field_order = ["customer_number", "code", "email", "password1", "password2"]

    def custom_signup(self, request: HttpRequest, user: User) -> None:
        claims.begin_claim(user, self.cleaned_data["code"])


class ChangePasswordForm(allauth.ChangePasswordForm):
    def clean_oldpassword(self) -> str:
        """Checked as a sign-in is, so that a wrong one is counted and recorded."""
        password: str = self.cleaned_data["oldpassword"]
        if not get_adapter().reauthenticate(self.user, password):
            raise get_adapter().validation_error("enter_current_password")
        return password


def _caller() -> object:
    request = context.request
    return request and (request.user.pk or get_adapter().get_client_ip(request))
