"""Giving money back."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.money.payments import Method, Refund
from billing.payments import recording, refunds
from billing.payments.cards.refunding import card_destination
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.pause import is_paused
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.forms.bank_accounts import BankAccountForm, account_initial
from portal.staff.base.forms import AmountForm, NoteForm
from portal.staff.base.tasks import Action, TwoPersonAction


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

    def doubts(self, form: Any) -> Iterator[str]:
        yield from super().doubts(form)
        # It is not refused, since this is how a refund that the restore lost is entered again.
        if form.cleaned_data.get("way") == Refund.Way.CASH and is_paused():
            yield gettext(
                "A backup was restored, so this credit may have been refunded already. Go on only"
                " to record a refund that was paid, and hand over no cash until the pause is"
                " lifted."
            )

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        way, amount = Refund.Way(data.get("way", Refund.Way.BANK)), data["amount"]
        details = data["account"]._asdict() if way is Refund.Way.BANK else {}
        if way is Refund.Way.CARD:
            lock_contracts([self.record.pk])
            details = card_destination(self.record, amount)
        refunds.order_refund(self.record, amount, way, details, on, why)


class BankRefundForm(BankAccountForm, AmountForm):
    pass


class OrderBankRefund(OrderRefund):
    title = _("Refund by bank transfer")
    asks_for_password = True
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
