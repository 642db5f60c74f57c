"""Taking and moving money."""

from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.corrections.requesting import Why
from billing.payments import recording
from billing.payments.models import Payment
from contracts import columns
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.tables import cells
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
