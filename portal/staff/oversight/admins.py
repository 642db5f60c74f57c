from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from contracts.search import find_contracts
from portal.oversight.masking import masked
from portal.oversight.models import Approval, Deed
from portal.oversight.trail import changes_by
from portal.staff.base.admins import LISTING, ReadOnlyAdmin
from portal.staff.base.links import Link, tasks_on
from portal.staff.base.listings import Listing
from portal.staff.oversight.tasks import SHOWN_MATTERS, what_was_asked


@admin.register(Approval)
class ApprovalAdmin(ReadOnlyAdmin):
    list_display = fields = ("title", "subject", "asked_by", "created_at", "state", "decided_by")
    list_filter = ("approved",)
    list_select_related = ("asked_by", "decided_by")
    ordering = ("-pk",)
    change_form_outer_after_template = LISTING

    @admin.display(description=_("status"))
    def state(self, approval: Approval) -> object:
        states = {None: _("Awaiting a second person"), True: _("Approved"), False: _("Declined")}
        return _("lapsed") if approval.lapsed else states[approval.approved]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Approval]:
        return super().get_queryset(request).defer("matters")

    def record_links(self, record: Approval) -> list[Link]:
        waits, is_long = record.approved is None, len(record.matters or ()) > SHOWN_MATTERS
        return tasks_on(record.pk, approve=waits, decline=waits, download_matters=is_long)

    def record_context(self, request: HttpRequest, record: Approval) -> dict[str, Any]:
        return {"listings": what_was_asked(record, request.user)}


@admin.register(Deed)
class DeedAdmin(ReadOnlyAdmin):
    # Its own searches would come up in every later one.
    shows_people = False
    list_display = ("created_at", "kind", "by", "title", "subject", "reason")
    fields = (*list_display, "ip_address")
    list_select_related = ("by",)
    list_filter = ("kind", "created_at")
    search_fields = ("title", "subject", "reason", "by__email")
    search_help_text = _("A task, a reason, a colleague's mail address, or a customer")
    ordering = ("-pk",)
    change_form_outer_after_template = LISTING

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Deed], search_term: str
    ) -> tuple[QuerySet[Deed], bool]:
        found = super().get_search_results(request, queryset, search_term)[0]
        if search_term:
            contracts = Contract.objects.filter(pk__in=find_contracts(search_term))
            about = Q(contract__in=contracts) | Q(customer__in=contracts.values("customer"))
            found |= queryset.filter(about)
        return found, False

    def record_context(self, request: HttpRequest, record: Deed) -> dict[str, Any]:
        headings = _("subject"), "", _("Before"), _("After")
        rows = [tuple(masked(cell, request.user) for cell in row) for row in changes_by(record)]
        return {"listings": [Listing(gettext("What changed"), rows, headings)]}
