"""Printing notices, and recording that they were posted."""

from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import F
from django.db.models.functions import Now
from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from billing.collections.sent_notices import mark_sent
from billing.documents import letters
from billing.notices import giving
from billing.notices.models import Notice
from core.pause import refuse_if_paused
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.staff.base.tasks import Action, StaffTask
from portal.web.downloads import pdf_download

LETTERS_PER_PDF = 500


class PrintForm(forms.Form):
    again = forms.BooleanField(label=_("Include those already printed"), required=False)


class PrintNotices(StaffTask):
    title = button = _("Print the notices")
    asks_for_password = True
    keeps_to_retailers = True
    intro = _("Up to 500 at a time. They count only once you mark them as posted.")
    permission = "billing.change_notice"
    form_class = PrintForm
    list_name = "billing_notice_changelist"

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        refuse_if_paused()
        waiting = self.own(giving.to_print())
        if not form.cleaned_data["again"]:
            waiting = waiting.filter(printed_at=None)
        batch = list(
            letters.shown(waiting).order_by(F("printed_at").asc(nulls_first=True), "pk")[
                :LETTERS_PER_PDF
            ]
        )
        if not batch:
            raise Problem(gettext_noop("There is nothing to print."))
        Notice.objects.filter(pk__in=[notice.pk for notice in batch]).update(printed_at=Now())
        with translation.override(settings.LANGUAGE_CODE):
            return pdf_download("notices", letters.notices_pdf(batch))


class MarkPosted(Action):
    title = _("Mark the printed notices as posted today")
    keeps_to_retailers = True
    permission = "billing.change_notice"
    form_class = forms.Form
    list_name = "billing_notice_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        count = mark_sent(self.own(giving.to_print()).exclude(printed_at=None), on)
        messages.info(self.request, _("Notices marked as posted: %(count)s.") % {"count": count})
