"""A customer's registration code, and a copy of their data."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from contracts.models import Customer
from core.reasons import Why
from portal.logins.claims import issue_codes
from portal.operations.personal import personal_data
from portal.oversight.masking import sees_accounts
from portal.oversight.trail import record_deed
from portal.staff.base.tasks import StaffTask
from portal.staff.base.views import StaffView
from portal.web.downloads import json_download


class IssueCode(StaffTask):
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


class PersonalData(StaffView):
    title = _("Download their personal data")
    asks_for_password = True
    permission = "contracts.change_customer"
    model = Customer

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return json_download(
            f"customer-{pk}", personal_data(self.record, mask_accounts=not sees_accounts(self.user))
        )
