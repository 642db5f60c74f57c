"""Dead mail addresses, and entering what has come back."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from billing.notices.models import Notice
from contracts.models import Customer
from core.models import DeadAddress, Message
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.text import search_key
from portal.oversight.scope import within
from portal.staff.base.admins import ReadOnlyAdmin, admin_url, link_to
from portal.staff.base.links import Link, task
from portal.staff.base.listings import Listing
from portal.staff.base.tasks import Action, NoteForm
from portal.workflows import undelivered


@admin.register(DeadAddress)
class DeadAddressAdmin(ReadOnlyAdmin):
    list_display = ("address", "cause", "created_at")
    fields = list_display
    change_form_outer_after_template = "staff/_listing.html"
    search_fields = ("address",)
    ordering = ("-pk",)

    def record_context(self, request: HttpRequest, record: DeadAddress) -> dict[str, Any]:
        # The search key has an index, and the address has none.
        found = Customer.objects.filter(
            search_key__contains=search_key(record.address), email__iexact=record.address
        )
        rows = [[link_to(each)] for each in within(found, request.user)]
        return {"listings": [Listing(str(_("customers")), rows)]}

    def record_links(self, record: DeadAddress) -> list[Link]:
        return [task("mend_address", record.pk)]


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
