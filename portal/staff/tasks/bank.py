"""Bank settings and files."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from billing.corrections.requesting import Why
from billing.payments.bank import requests
from billing.payments.bank.models import BankSettings, Batch
from billing.payments.bank.results import post_results
from contracts.models import Retailer
from portal.bank_forms import AccountForm, account_initial
from portal.fields import day_field
from portal.staff.tasks.base import Action, NoteForm, StaffView


class BankSettingsForm(AccountForm, NoteForm, forms.ModelForm[BankSettings]):
    class Meta:
        model = BankSettings
        fields = ("sender_code", "line_ends", "end_mark", "failures_only", "postal_middle_digits")


class EnterBankSettings(Action):
    title = _("Enter the bank settings")
    permission = "billing.change_banksettings"
    model = Retailer
    form_class = BankSettingsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        stored = BankSettings.objects.filter(retailer=self.record).first()
        return super().get_form_kwargs() | {
            "instance": stored or BankSettings(retailer=self.record),
            "initial": account_initial(stored.account) if stored else {},
        }

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        self._settings = form.instance
        return super().carry_out(form, why)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        self._settings.account = data["account"]._asdict()
        self._settings.save()


class BatchForm(forms.Form):
    retailer = forms.ModelChoiceField(Retailer.objects.all(), label=_("retailer"))
    date = day_field(label=_("transfer date"))


class RequestDebits(Action):
    title = _("Write a direct-debit file")
    permission = "billing.add_batch"
    form_class = BatchForm
    list_name = "billing_batch_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> Batch:
        return requests.request_debits(data["retailer"], data["date"], on, why.user_id)


class RequestRefunds(RequestDebits):
    title = _("Write a refund file")

    def act(self, data: dict[str, Any], on: date, why: Why) -> Batch:
        return requests.request_refunds(data["retailer"], data["date"], on, why.user_id)


class ResultForm(forms.Form):
    file = forms.FileField(label=_("File"))


class PostResults(Action):
    title = _("Import a direct-debit result")
    intro = _("The whole file is checked against our request before anything is posted.")
    permission = "billing.add_batch"
    form_class = ResultForm
    list_name = "billing_batch_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        messages.info(self.request, str(post_results(data["file"].read(), on)))


class ConfirmRefunds(Action):
    title = _("The bank has made the transfers")
    permission = "billing.add_batch"
    model = Batch
    form_class = forms.Form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        requests.confirm_refunds(self.record)


class CancelBatch(Action):
    title = _("Cancel the file")
    intro = _("Only if the bank will not act on it. Its bills or refunds can then go in another.")
    permission = "billing.add_batch"
    model = Batch

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        requests.cancel(self.record)


class DownloadBatch(StaffView):
    title = _("Download the file")
    permission = "billing.add_batch"
    model = Batch

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        batch = self.record
        name = f"{batch.retailer.code}-{batch.kind}-{batch.date:%Y%m%d}.txt"
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return HttpResponse(bytes(batch.content), "application/octet-stream", headers=headers)
