"""Deciding overdue cases, and pausing them."""

from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import F
from django.db.models.functions import Now
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.collections import deciding, letters, notices, pausing
from billing.collections.models import Case, Notice, Pause
from billing.corrections.requesting import Why
from billing.rounds.sheets import dials_of
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from portal.downloads import pdf_download
from portal.fields import DialsForm, day_field
from portal.staff.tasks.base import Action, NoteForm, Task
from portal.staff.tasks.faults import AreaForm
from portal.staff.tasks.payments import amount_field
from safety.visits.orders import follow_cases

LETTERS_PER_PDF = 500


class CaseAction(Action):
    permission = "billing.change_case"
    model = Case


class Approve(CaseAction):
    title = _("Approve the stop or termination")
    intro = _("The notices and the balance are checked again as you approve.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        deciding.approve(self.record, on, self.user_id)
        follow_cases(on)


class WithdrawCase(CaseAction):
    title = _("The cause has been put right")
    intro = _("The steps end, or supply is to be resumed. Bills that stay overdue open a new case.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        deciding.withdraw(self.record, on)
        follow_cases(on)


class CarryOut(CaseAction):
    title = _("Record the stop or last reading")
    intro: StrOrPromise = _(
        "Do this at the door, before closing the valve. It is refused if they have paid."
    )

    def get_form(self, form_class: Any = None) -> DialsForm:
        contract = self.record.contract
        dials = dials_of([contract], timezone.localdate()).get(contract.pk, [])
        self._form = DialsForm(dials, **self.get_form_kwargs())
        return self._form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        deciding.carry_out(self.record, self._form.indexes, on)


class Resume(CarryOut):
    title = _("Record the resumption")
    intro = ""

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        deciding.resume(self.record, self._form.indexes, on)


_STAFFS_GROUNDS = [
    c for c in Case.Ground.choices if c[0] not in (Case.Ground.ARREARS, Case.Ground.UNREMEDIED)
]


class GroundForm(NoteForm):
    ground = forms.ChoiceField(label=_("ground"), choices=_STAFFS_GROUNDS)
    debtor = forms.ModelChoiceField(
        Contract.objects.none(), label=_("The contract that is unpaid"), required=False
    )


class OpenCase(Action):
    title = _("Begin the steps to a stop")
    intro = _("The reason is printed on both notices.")
    permission = "billing.change_case"
    model = Contract
    form_class = GroundForm

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["debtor"].queryset = self.record.customer.contracts.exclude(pk=self.record.pk)
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> Case:
        return deciding.open_case(self.record, Case.Ground(data["ground"]), data["debtor"], on, why)


class PauseAction(Action):
    permission = "billing.add_pause"
    model: type[Any] = Contract


class LaterDateForm(NoteForm):
    until = day_field(label=_("until"))


class AgreeLaterDate(PauseAction):
    title = _("Agree a later date")
    form_class = LaterDateForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pausing.pause([self.record.pk], Pause.Kind.LATER_DATE, data["until"], on, why)


class InstalmentsForm(NoteForm):
    count = forms.IntegerField(label=_("Number of monthly instalments"), min_value=2, max_value=60)
    first = day_field(label=_("First instalment on"))


class AgreeInstalments(PauseAction):
    title = _("Agree instalments")
    intro = _("They cover all that is owed now. The steps begin again if one is missed.")
    form_class = InstalmentsForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pausing.agree_instalments(self.record, data["count"], data["first"], on, why)


class Protect(PauseAction):
    title = _("Protect a vulnerable household")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pausing.pause([self.record.pk], Pause.Kind.VULNERABLE, None, on, why)


class AgencyForm(NoteForm):
    fee = amount_field(label=_("Collection agency's fee"), required=False)


class HandToAgency(PauseAction):
    title = _("Hand to a collection agency")
    intro = _("Give the agency's name in the reason.")
    form_class = AgencyForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pausing.hand_to_agency(self.record, data["fee"] or 0, on, why)


class DeferralForm(AreaForm):
    until = day_field(label=_("until"))


class DeferArea(PauseAction):
    title = _("Defer a disaster area")
    form_class = DeferralForm
    list_name = "billing_pause_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        contract_ids = list(data["area"].contracts().values_list("pk", flat=True))
        pausing.pause(contract_ids, Pause.Kind.DISASTER, data["until"], on, why)


class EndPause(PauseAction):
    title = _("End the pause")
    model = Pause

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pausing.end_pause(self.record, on)


class PrintForm(forms.Form):
    again = forms.BooleanField(label=_("Include those already printed"), required=False)


class PrintNotices(Task):
    title = button = _("Print the notices")
    intro = _("Up to 500 at a time. They count only once you mark them as posted.")
    permission = "billing.change_notice"
    form_class = PrintForm
    list_name = "billing_notice_changelist"

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        waiting = notices.to_print()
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
    permission = "billing.change_notice"
    form_class = forms.Form
    list_name = "billing_notice_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        count = notices.mark_sent(notices.to_print().exclude(printed_at=None), on)
        messages.info(self.request, _("Notices marked as posted: %(count)s.") % {"count": count})
