"""Entering mail and post that have come back."""

from datetime import date
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from billing.notices.models import Notice
from core.models import DeadAddress, Message
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.staff.base.admins import admin_url
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action
from portal.workflows import undelivered


class BounceForm(NoteForm):
    is_dead = forms.BooleanField(
        label=_("The address does not work: use paper from now on"),
        help_text=_("Clear this if the mailbox was only full, or the mail was taken for spam."),
        initial=True,
        required=False,
    )


class MailBounced(Action):
    title = _("This mail bounced")
    intro = _("It counts as never sent, and goes on paper. A stop that rests on it is called off.")
    permission = "core.change_deadaddress"
    model = Message
    form_class = BounceForm

    def get_success_url(self) -> str:
        """Those who chase debts come from the notice, and may not see the outbox."""
        notice = Notice.objects.filter(message=self.record).first()
        if notice and self.request.user.has_perm("billing.view_notice"):
            return admin_url(notice)
        may_see = self.request.user.has_perm("core.view_message")
        return admin_url(self.record) if may_see else reverse("admin:index")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        if not self.record.sent_at:
            raise Problem(gettext_noop("This mail has not been sent, or has already bounced."))
        undelivered.record_bounce(self.record, why.reason, on, is_dead=data["is_dead"])


class LetterReturned(Action):
    title = _("This letter came back")
    intro = _(
        "It counts as never posted, and is printed again, so correct the address for post."
        " A stop that rests on it is called off."
    )
    permission = "core.change_deadaddress"
    model = Notice

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        undelivered.record_returned_letter(self.record, on)


class BillReturned(Action):
    title = _("This bill did not arrive")
    intro = _(
        "It joins the next bills to post, so correct the address for post."
        " Its days for paying begin again, and a stop that rests on it is called off."
    )
    permission = "core.change_deadaddress"
    model = Bill

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        undelivered.record_returned_bill(self.record)


class MendAddress(Action):
    title = _("This address works again")
    intro = _("Mail goes there from now on. For a new address, change the customer's instead.")
    permission = "core.change_deadaddress"
    model = DeadAddress

    def get_success_url(self) -> str:
        return reverse("admin:core_deadaddress_changelist")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        DeadAddress.objects.filter(pk=self.record.pk).delete()
