from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from billing.reports.audit.models import AuditFinding, seriousness
from portal.staff.audit.remedies import remedies, subject_link
from portal.staff.base.admins import ContractRecordAdmin, column
from portal.staff.base.history import history_of
from portal.staff.base.links import Link, task


class FindingState(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("accepted", _("Accepted as it is")), ("closed", _("Ended"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        wanted = {
            "accepted": Q(accepted_date__isnull=False),
            "closed": Q(closed_date__isnull=False),
        }
        return queryset.filter(
            wanted.get(self.value() or "", Q(closed_date=None, accepted_date=None))
        )


@admin.register(AuditFinding)
class AuditFindingAdmin(ContractRecordAdmin):
    list_display = ("kind", "contract_link", "evidence_in_words", "opened_date")
    list_filter = (FindingState, "kind")
    fields = ("kind", "contract_link", "about", "evidence_in_words", "what_next", "opened_date")
    change_form_outer_after_template = "staff/_history.html"

    evidence_in_words = column("detail", _("evidence"))
    what_next = column("next_step", _("next step"))

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return [seriousness().asc(), "pk"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        accepted = ["accepted_date", "accepted_by", "reason"] if obj and obj.accepted_date else []
        return [*self.fields, *accepted, *(["closed_date"] if obj and obj.closed_date else [])]

    @admin.display(description=_("record in question"))
    def about(self, finding: AuditFinding) -> str:
        return subject_link(finding)

    def record_links(self, record: AuditFinding) -> list[Link]:
        if record.closed_date:
            return []
        return [*remedies(record), *([task("accept_finding", record.pk)] * record.is_waiting)]

    def record_context(self, request: HttpRequest, record: AuditFinding) -> dict[str, Any]:
        return history_of(record.contract) if record.contract else {}
