"""Bank statements, and the payers' names that are remembered from them."""

from datetime import date
from typing import IO, Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from billing.books.money.bank_files import BankSettings
from billing.books.money.payments import Payment
from billing.payments.bank_statements import deciding, payers
from billing.payments.bank_statements.importing import import_statement
from billing.payments.bank_statements.models import PayerName, StatementLine
from core.reasons import Why
from core.tables import cells
from core.tables.importing import Report
from portal.forms.fields import CellField
from portal.staff.base.files import UploadFile
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action


class UploadStatement(UploadFile):
    title = _("Upload a bank statement")
    intro = _(
        "A 全銀 振込入金通知 or 入出金取引明細, or the bank's own CSV."
        " Days that were imported before count once."
    )
    permission = "billing.add_payment"
    kind = "statement"

    def read(self, file: IO[bytes], **options: Any) -> Report:
        key, banks = self.request.GET.get("bank", ""), self.own(BankSettings.objects.all())
        bank = get_object_or_404(banks, pk=key[:18]) if key.isdecimal() else None
        return import_statement(file, bank, retailer_ids=self.user.retailer_ids, **options)


class LineAction(Action):
    permission = "billing.change_payment"
    model = StatementLine


class TakeLine(LineAction):
    title = _("Take it as a customer's payment")
    intro = _("It goes to suspense, where you can give it to its contract.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> Payment:
        return deciding.take_as_payment(self.record, on)


class SetAsideForm(NoteForm):
    always = forms.BooleanField(
        label=_("Money in this name is always our own"),
        required=False,
        help_text=_("As for a collecting agent, whose payments are recorded from its own files."),
    )


class SetLineAside(LineAction):
    title = _("It is not a payment for gas")
    intro = _("The payment that was made of this line is reversed.")
    form_class = SetAsideForm

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        # Such a name holds for every retailer.
        form.fields["always"].disabled = self.user.retailer_ids is not None
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        deciding.set_aside(self.record, on, why.user_id, always=data["always"])


class CheckLine(LineAction):
    title = _("Mark as checked")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        StatementLine.objects.filter(pk=self.record.pk).update(needs_check=False)


class OwnNameForm(NoteForm):
    name = CellField(cells.text(100), label=_("payer"), help_text=_("As a statement shows it."))


class AddOwnName(Action):
    title = _("Add a name that our own money comes in")
    intro = _("As for a collecting agent, whose payments are recorded from its own files.")
    permission = "billing.change_payment"
    form_class = OwnNameForm
    list_name = "billing_payername_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> PayerName | None:
        return payers.remember(data["name"], None, why.user_id)


class ForgetPayer(Action):
    title = _("Forget this name")
    intro = _("Payments that it has already matched stay where they are.")
    permission = "billing.change_payment"
    model = PayerName

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        payers.forget(self.record.name, self.record.holder_id, on)
