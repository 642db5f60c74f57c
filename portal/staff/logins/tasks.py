"""Issuing an API token, and removing a lost second factor."""

from datetime import date
from typing import Any

from allauth.account.adapter import get_adapter
from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.reasons import Why
from core.wording import long_date
from portal.logins.models import Token, User
from portal.logins.second_factor import remove_factors
from portal.logins.tokens import issue, lifetime_field
from portal.oversight.trail import record_deed
from portal.staff.base.tasks import Action, StaffTask


class TokenForm(forms.ModelForm[Token]):
    days = lifetime_field()

    class Meta:
        model = Token
        fields = ("name", "retailer")


class IssueToken(StaffTask):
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
            (_("API token"), issue(form.instance, form.cleaned_data["days"])),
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
