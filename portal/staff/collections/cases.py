"""Overdue cases: approving, stopping and resuming."""

from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.collections import decisions
from billing.metering.rounds.sheets import dials_of
from billing.receivables.cases import Case
from contracts.editions import terms_of
from contracts.models import Contract
from core.reasons import Why
from portal.forms.fields import DialsForm
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action
from safety.visits.orders import follow_cases


class CaseAction(Action):
    permission = "billing.change_case"
    model = Case


class Approve(CaseAction):
    title = _("Approve the stop or termination")
    intro = _("The notices and the balance are checked again as you approve.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        decisions.approve(self.record, on, self.user_id)
        follow_cases(on)


class WithdrawCase(CaseAction):
    title = _("The cause has been put right")
    intro = _("The steps end, or supply is to be resumed. Bills that stay overdue open a new case.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        decisions.withdraw(self.record, on)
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
        decisions.carry_out(self.record, self._form.indexes, on)


class Resume(CarryOut):
    title = _("Record the resumption")
    intro = ""

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        decisions.resume(self.record, self._form.indexes, on)


_STAFFS_GROUNDS = [
    c for c in Case.Ground.choices if c[0] not in (Case.Ground.ARREARS, Case.Ground.UNREMEDIED)
]


class GroundForm(NoteForm):
    ground = forms.ChoiceField(label=_("ground"), choices=_STAFFS_GROUNDS)
    debtor = forms.ModelChoiceField(
        Contract.objects.none(), label=_("The contract that is unpaid"), required=False
    )
    terminate = forms.BooleanField(
        label=_("End the contract, without stopping supply first"), required=False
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
        if not terms_of(self.record, timezone.localdate()).non_payment.terminate_without_stop:
            form.fields["terminate"].widget = forms.HiddenInput()
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> Case:
        ground, debtor = Case.Ground(data["ground"]), data["debtor"]
        return decisions.open_case(
            self.record, ground, debtor, on, why, terminate=data["terminate"]
        )
