"""A round's meters, as a file for handhelds."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from billing.metering.rounds.models import Round
from billing.metering.rounds.sheets import SHEET_HEADINGS, sheet_rows
from core.tables.writer import excel_lines
from portal.staff.base.views import StaffView
from portal.web.downloads import csv_download


class RoundSheet(StaffView):
    title = _("Download for handhelds")
    asks_for_password = True
    permission = "billing.view_round"
    model = Round

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        lines = excel_lines(SHEET_HEADINGS, sheet_rows([self.record]))
        return csv_download(f"round-{self.record.date}", lines)
