from datetime import date
from typing import Any

import pghistory
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.books.money.card_charges import CardCharge, CardDifference
from billing.payments.cards import charging, differences
from billing.payments.cards.reconciling import reconcile_cards
from core.failures import collecting
from core.problems import Problem
from core.reasons import Why
from core.wording import long_date, say
from portal.oversight.trail import new_deed
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action, StaffTask


class ReconcileCards(StaffTask):
    title = _("Reconcile with Stripe")
    intro = _(
        "It reads Stripe's payments, refunds and disputes since the last time, and records those"
        " that the books lack. Nothing is charged or refunded. Do it after a restore."
    )
    permission = "billing.change_carddifference"
    form_class = NoteForm
    list_name = "billing_carddifference_changelist"

    def form_valid(self, form: Any) -> HttpResponse:
        """Not in one transaction, which would keep contracts locked while Stripe is asked."""
        reason = form.cleaned_data["reason"]
        try:
            with pghistory.context(reason=reason), collecting() as failures:
                run = reconcile_cards(timezone.localdate())
        except Problem as problem:
            form.add_error(None, say(problem))
            return self.form_invalid(form)
        new_deed(self.request, self.title, None, reason).save()
        for cause in sorted({each.cause for each in failures}):
            words = _("Some records could not be reconciled: %(cause)s")
            messages.error(self.request, words % {"cause": cause})
        if not failures:
            done = _("Reconciled from %(since)s. Differences to deal with: %(count)s.")
            count = CardDifference.objects.waiting().count()
            messages.success(
                self.request, done % {"since": long_date(run.since_date), "count": count}
            )
        return redirect(self.get_success_url())


class CloseDifference(Action):
    title = _("Mark it as dealt with")
    permission = "billing.change_carddifference"
    model = CardDifference

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        differences.close(self.record, on, why)


class CallOffCharge(Action):
    title = _("Call the charge off")
    intro = _(
        "First check in Stripe's dashboard that it was not paid. While the card is in use, the"
        " day's work will charge its bills afresh."
    )
    permission = "billing.change_carddifference"
    model = CardCharge

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        charging.call_off(self.record, on)
