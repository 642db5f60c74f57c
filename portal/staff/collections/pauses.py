"""Holding the overdue steps back."""

from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.collections import pauses
from billing.receivables.cases import Pause
from contracts.models import Contract
from core.reasons import Why
from portal.forms.fields import day_field
from portal.staff.base.areas import AreaForm
from portal.staff.base.forms import NoteForm, amount_field
from portal.staff.base.tasks import Action


class PauseAction(Action):
    permission = "billing.add_pause"
    model: type[Any] = Contract


class LaterDateForm(NoteForm):
    until = day_field(label=_("until"))


class AgreeLaterDate(PauseAction):
    title = _("Agree a later date")
    form_class = LaterDateForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pauses.pause([self.record.pk], Pause.Kind.LATER_DATE, data["until"], on, why)


class InstalmentsForm(NoteForm):
    count = forms.IntegerField(label=_("Number of monthly instalments"), min_value=2, max_value=60)
    first = day_field(label=_("First instalment on"))


class AgreeInstalments(PauseAction):
    title = _("Agree instalments")
    intro = _("They cover all that is owed now. The steps begin again if one is missed.")
    form_class = InstalmentsForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pauses.agree_instalments(self.record, data["count"], data["first"], on, why)


class Protect(PauseAction):
    title = _("Protect a vulnerable household")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pauses.pause([self.record.pk], Pause.Kind.VULNERABLE, None, on, why)


class AgencyForm(NoteForm):
    fee = amount_field(
        label=_("Collection agency's fee"),
        required=False,
        help_text=_("It is billed only if they pay at the agency's bank."),
    )


class HandToAgency(PauseAction):
    title = _("Hand to a collection agency")
    intro = _("Give the agency's name in the reason.")
    form_class = AgencyForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pauses.hand_to_agency(self.record, data["fee"] or 0, on, why)


class DeferralForm(AreaForm):
    until = day_field(label=_("until"))


class DeferArea(PauseAction):
    title = _("Defer a disaster area")
    keeps_to_retailers = True
    form_class = DeferralForm
    list_name = "billing_pause_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        contract_ids = list(data["area"].contracts().values_list("pk", flat=True))
        pauses.pause(contract_ids, Pause.Kind.DISASTER, data["until"], on, why)


class EndPause(PauseAction):
    title = _("End the pause")
    model = Pause

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        pauses.end_pause(self.record, on)
