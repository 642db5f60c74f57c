"""The audit's part of the admin's first page."""

from typing import NamedTuple

from billing.reports.audit.models import AuditFinding, seriousness
from core.narrowing import Narrow, everything

SHOWN = 5


class Findings(NamedTuple):
    most_serious: list[AuditFinding]
    total: int


def waiting_findings(narrow: Narrow = everything) -> Findings:
    waiting = narrow(AuditFinding.objects.waiting()).select_related(
        "contract__customer", "contract__premises"
    )
    return Findings(list(waiting.order_by(seriousness(), "pk")[:SHOWN]), waiting.count())
