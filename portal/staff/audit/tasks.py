from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.reports.audit import recording
from billing.reports.audit.models import AuditFinding
from core.reasons import Why
from portal.staff.base.tasks import Action


class AcceptFinding(Action):
    title = _("Accept it as it is")
    intro = _(
        "It leaves the list, and your name and reason are kept. If it grows, it is found again."
    )
    permission = "billing.change_auditfinding"
    model = AuditFinding

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        recording.accept(self.record, on, why.reason, self.user_id)
