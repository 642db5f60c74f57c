from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.search import find_contracts
from portal.staff.admins.base import ReadOnlyAdmin
from portal.staff.admins.listings import Listing
from portal.staff.admins.payments import LISTING
from portal.staff.links import Link, tasks_on
from portal.staff.oversight.models import Approval, Deed
from portal.staff.oversight.trail import changes_by


@admin.register(Approval)
class ApprovalAdmin(ReadOnlyAdmin):
    list_display = fields = ("title", "subject", "asked_by", "created_at", "approved", "decided_by")
    list_filter = ("approved",)
    list_select_related = ("asked_by", "decided_by")
    ordering = ("-pk",)
    change_form_outer_after_template = LISTING

    def record_links(self, record: Approval) -> list[Link]:
        return tasks_on(record.pk, approve=record.approved is None, decline=record.approved is None)

    def record_context(self, request: HttpRequest, record: Approval) -> dict[str, Any]:
        return {"listings": [Listing(gettext("Details"), record.summary)]}


@admin.register(Deed)
class DeedAdmin(ReadOnlyAdmin):
    list_display = fields = ("created_at", "by", "title", "subject", "reason")
    list_select_related = ("by",)
    list_filter = ("created_at",)
    search_fields = ("title", "subject", "reason", "by__email")
    search_help_text = _("A task, a reason, a colleague's mail address, or a customer")
    ordering = ("-pk",)
    change_form_outer_after_template = LISTING

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Deed], search_term: str
    ) -> tuple[QuerySet[Deed], bool]:
        found = super().get_search_results(request, queryset, search_term)[0]
        return found | queryset.filter(
            contract__in=find_contracts(search_term)
        ) if search_term else found, False

    def record_context(self, request: HttpRequest, record: Deed) -> dict[str, Any]:
        headings = _("subject"), "", _("Before"), _("After")
        return {"listings": [Listing(gettext("What changed"), list(changes_by(record)), headings)]}
