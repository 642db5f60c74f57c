"""Taking, moving and giving back money."""

from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.bills.models import Bill
from billing.corrections.requesting import Why
from billing.payments import methods, recording, refunds
from billing.payments.cards.refunding import card_destination
from billing.payments.models import Method, Payment, Refund
from billing.payments.stores.slips import reissue_slip
from contracts import columns
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.tables import cells
from portal.bank_forms import AccountForm, account_initial
from portal.fields import CellField, day_field, past_day_field
from portal.staff.oversight.approving import TwoPersonAction
from portal.staff.tasks.base import Action, NoteForm


def amount_field(**options: Any) -> CellField:
    return CellField(cells.yen, **{"label": _("Amount (yen)")} | options)


class AmountForm(NoteForm):
    amount = amount_field()


class ReceivedForm(AmountForm):
    date = past_day_field(label=_("paid on"), initial=timezone.localdate)


class TakePayment(Action):
    title = _("Record a payment")
    permission = "billing.add_payment"
    model = Contract
    form_class = ReceivedForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        source = Payment.Source.TRANSFER
        recording.record(
            [recording.payment_for(self.record, source, data["date"], data["amount"])], on
        )


class WriteOff(TwoPersonAction):
    title = _("Write off")
    intro = _("The oldest debts go first. Reversing the write-off brings them back.")
    permission = "billing.change_payment"
    model = Contract
    form_class = AmountForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        recording.write_off(self.record, data["amount"], on)


class PaymentAction(Action):
    permission = "billing.change_payment"
    model = Payment


class ReversePayment(PaymentAction):
    title = _("Reverse the payment")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        recording.reverse(self.record, on)


class ExcusePayment(PaymentAction):
    title = _("Treat the delay as ours")
    intro = _("No interest or surcharge is charged for this payment.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        recording.excuse(self.record, on)


class OwnerForm(NoteForm):
    supply_point = CellField(columns.supply_point, label=_("supply point number"))
    start = day_field(
        label=_("first day"),
        required=False,
        help_text=_("Only for an earlier occupant's contract."),
    )


class AssignPayment(PaymentAction):
    title = _("Give it to a contract")
    form_class = OwnerForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        there = Contract.objects.filter(premises__supply_point=data["supply_point"])
        contract = (
            (there.filter(start_date=data["start"]) if data["start"] else there)
            .order_by("start_date")
            .last()
        )
        if contract is None:
            raise Problem(gettext_noop("There is no such contract."))
        recording.assign(self.record, contract, on)


class RefundForm(AmountForm):
    way = forms.ChoiceField(
        label=_("refunded by"), choices=[c for c in Refund.Way.choices if c[0] != Refund.Way.BANK]
    )


class OrderRefund(TwoPersonAction):
    title = _("Refund to the card or in cash")
    permission = "billing.add_refund"
    model = Contract
    form_class: type[NoteForm] = RefundForm

    def get_initial(self) -> dict[str, Any]:
        return {"amount": max(-recording.amount_owed(self.record), 0)}

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        way, amount = Refund.Way(data.get("way", Refund.Way.BANK)), data["amount"]
        details = data["account"]._asdict() if way is Refund.Way.BANK else {}
        if way is Refund.Way.CARD:
            lock_contracts([self.record.pk])
            details = card_destination(self.record, amount)
        refunds.order_refund(self.record, amount, way, details, on, why)


class BankRefundForm(AccountForm, AmountForm):
    pass


class OrderBankRefund(OrderRefund):
    title = _("Refund by bank transfer")
    form_class = BankRefundForm

    def get_initial(self) -> dict[str, Any]:
        mandate = self.record.methods.filter(
            kind=Method.Kind.DEBIT, status=Method.Status.ACTIVE
        ).first()
        return super().get_initial() | (account_initial(mandate.details) if mandate else {})


class CancelRefund(Action):
    title = _("Cancel the refund")
    intro = _("For one that was never sent, or that the bank returned.")
    permission = "billing.add_refund"
    model = Refund

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        if self.record.way == Refund.Way.CARD:
            raise Problem(
                gettext_noop("A card refund cancels itself if the card company refuses it.")
            )
        refunds.cancel_refund(self.record, on)


class MandateForm(AccountForm, NoteForm):
    pass


class ApplyForDebit(Action):
    title = _("Enter a direct debit")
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


class EndMethod(Action):
    title = _("End or refuse it")
    permission = "billing.change_method"
    model = Method

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        methods.end(self.record)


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
