"""Issuing registration codes and API tokens. Each is shown once."""

from datetime import date
from typing import Any

from allauth.account.adapter import get_adapter
from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Customer
from core.reasons import Why
from core.wording import long_date
from portal.api import tokens
from portal.logins.api_keys import Token
from portal.logins.claims import issue_codes
from portal.logins.models import User
from portal.logins.second_factor import remove_factors
from portal.oversight.trail import record_deed
from portal.staff.base.tasks import Action, Task


class IssueCode(Task):
    title = button = _("Issue a registration code")
    intro = _("It works once, for 60 days, and replaces any earlier code.")
    permission = "portal.add_claimcode"
    model = Customer

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        customer = self.record
        record_deed(self.request, self.title, customer)
        shown = [
            (_("Customer number"), customer.number),
            (_("Registration code"), issue_codes([customer])[0]),
        ]
        return self.render_to_response(self.get_context_data(secrets=shown))


class TokenForm(forms.ModelForm[Token]):
    days = tokens.lifetime_field()

    class Meta:
        model = Token
        fields = ("name", "retailer")


class IssueToken(Task):
    title = button = _("Issue an API token")
    intro = _("It also stops working if your password is reset, or you leave.")
    permission = "portal.add_token"
    asks_for_password = True
    form_class = TokenForm
    list_name = "portal_token_changelist"

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        form.instance.created_by_id = self.user_id
        record_deed(self.request, self.title, reason=form.instance.name)
        get_adapter().send_notification_mail("token_made", self.user)
        shown = [
            (_("API token"), tokens.issue(form.instance, form.cleaned_data["days"])),
            (_("expires at"), long_date(timezone.localdate(form.instance.expires_at))),
        ]
        return self.render_to_response(self.get_context_data(secrets=shown))


class ResetSecondFactor(Action):
    title = _("Remove their second factors")
    intro = _("For a lost phone or key. Make sure first who is asking.")
    permission = "portal.change_user"
    asks_for_password = True
    model = User

    def has_permission(self) -> bool:
        return self.request.user.is_superuser

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        remove_factors(self.record)
