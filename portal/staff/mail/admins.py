"""The outbox, and the addresses that mail does not reach."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.bills import BILL_CANCELLED, BILL_READY
from billing.notices.giving import NOTICE
from billing.notices.mail import WRITTEN
from billing.notices.models import Notice
from contracts.models import Customer
from core import outbox
from core.models import GIVEN_UP, DeadAddress, Message
from core.text import search_key
from portal.oversight.scope import within
from portal.oversight.trail import record_deed
from portal.staff.base.admins import ReadOnlyAdmin, column, link_to
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.base.listings import Listing

_TOPICS = {
    BILL_READY: _("Bill issued"),
    BILL_CANCELLED: _("Bill reversed"),
    WRITTEN: _("Sign-in mail"),
    NOTICE: _("notice"),
}


class MailState(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("waiting", _("Mail not yet sent")), ("lost", _("Given up or bounced"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> QuerySet[Message]:
        found = {"waiting": queryset.waiting(), "lost": queryset.filter(GIVEN_UP)}
        chosen: QuerySet[Message] = found.get(self.value() or "", queryset)
        return chosen


@admin.register(Message)
class MessageAdmin(ReadOnlyAdmin):
    list_display = ("recipient", "about", "created_at", "sent_at", "attempts", "error")
    list_filter = (MailState, "priority", ("sent_at", admin.EmptyFieldListFilter))
    fields = (*list_display, "priority", "next_attempt_at", "bounced_at")
    search_fields = ("=recipient",)
    ordering = ("-pk",)
    actions = ("retry", "give_up")

    about = column("topic", _("topic"), lambda topic: _TOPICS.get(topic, topic))

    def record_links(self, record: Message) -> list[Link]:
        return tasks_on(record.pk, mail_bounced=record.sent_at)

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("core.change_message")

    @admin.action(description=_("Try sending again"), permissions=["retry"])
    def retry(self, request: HttpRequest, messages: QuerySet[Message]) -> None:
        # What such a notice says may no longer be true, and its days count from the posting.
        posted = Notice.objects.filter(message__in=messages, sent_date__isnull=False)
        count = outbox.retry(messages.exclude(pk__in=posted.values("message")))
        done = _("Mails queued again: %(count)s.") % {"count": count}
        record_deed(request, _("Try sending again"), None, done)
        self.message_user(request, done)

    @admin.action(description=_("Send on paper instead"), permissions=["retry"])
    def give_up(self, request: HttpRequest, messages: QuerySet[Message]) -> None:
        on_paper = messages.exclude(priority=Message.Priority.AWAITED)
        count = outbox.give_up(on_paper, gettext("Staff chose to send it on paper."))
        done = _("Mails that go on paper instead: %(count)s.") % {"count": count}
        record_deed(request, _("Send on paper instead"), None, done)
        self.message_user(request, done)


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
