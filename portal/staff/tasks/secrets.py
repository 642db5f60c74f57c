"""Issuing registration codes and API tokens. Each is shown once."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from billing.corrections.requesting import Why
from contracts.models import Customer
from portal.accounts.claims import issue_codes
from portal.api import tokens
from portal.api.models import Token
from portal.staff.tasks.base import Task


class IssueCode(Task):
    title = button = _("Issue a registration code")
    intro = _("It works once, for 60 days, and replaces any earlier code.")
    permission = "portal.add_claimcode"
    model = Customer

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        customer = self.record
        admin.site.get_model_admin(Customer).log_change(self.request, customer, str(self.title))
        shown = [
            (_("Customer number"), customer.number),
            (_("Registration code"), issue_codes([customer])[0]),
        ]
        return self.render_to_response(self.get_context_data(secrets=shown))


class IssueToken(Task):
    title = button = _("Issue an API token")
    permission = "portal.add_token"
    form_class = forms.modelform_factory(Token, fields=["name", "scope", "retailer"])
    list_name = "portal_token_changelist"

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        form.instance.created_by_id = self.user_id
        shown = [(_("API token"), tokens.issue(form.instance))]
        return self.render_to_response(self.get_context_data(secrets=shown))
