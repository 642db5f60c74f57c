"""Direct debits and slips."""

from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from billing.books.money.payments import Method
from billing.payments import methods
from billing.payments.stores.slips import reissue_slip
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.forms.bank_accounts import BankAccountForm
from portal.oversight.trail import record_deed
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action


class MandateForm(BankAccountForm, NoteForm):
    pass


class ApplyForDebit(Action):
    title = _("Enter a direct debit")
    asks_for_password = True
    permission = "billing.change_method"
    model = Contract
    form_class = MandateForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        methods.apply_for_debit(self.record, data["account"], on)


class ActivateMethod(Action):
    title = _("The bank has approved it")
    permission = "billing.change_method"
    model = Method
    form_class = forms.Form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        if self.record.kind != Method.Kind.DEBIT:
            raise Problem(gettext_noop("Only the customer can finish saving a card."))
        methods.activate(self.record, on)


class ChosenForm(forms.Form):
    methods = forms.ModelMultipleChoiceField(
        Method.objects.filter(status=Method.Status.PENDING, kind=Method.Kind.DEBIT).order_by("pk"),
        widget=forms.MultipleHiddenInput,
    )


class ActivateMethods(Action):
    """For those that are ticked in the list, under one approval."""

    title = _("The bank has approved it")
    permission = "billing.change_method"
    keeps_to_retailers = True
    form_class = ChosenForm
    list_name = "billing_method_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        for method in data["methods"]:
            methods.activate(method, on)
            record_deed(self.request, self.title, method)


class EndMethod(Action):
    title = _("End or refuse it")
    permission = "billing.change_method"
    model = Method

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        methods.end(self.record, on)


class ReissueForm(NoteForm):
    wished = forms.BooleanField(
        label=_("The customer lost or spoilt it"),
        required=False,
        help_text=_("The fee is then billed, where the terms have one."),
    )


class ReissueSlip(Action):
    title = _("Reissue the slip")
    permission = "billing.add_reissue"
    model = Bill
    form_class = ReissueForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        reissue_slip(self.record, on, at_customers_wish=data["wished"])
