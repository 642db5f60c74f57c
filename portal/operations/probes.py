"""Routes for a load balancer and for Prometheus. None shows anything about a customer."""

from collections.abc import Callable, Iterator

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.middleware.security import SecurityMiddleware
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from billing.books.money.card_charges import CardDifference
from billing.reports.audit.models import AuditFinding
from billing.runs.holds import Hold
from billing.runs.models import Chunk
from core.db import fetch
from core.models import Message
from core.pause import is_paused
from portal.operations.jobs import troubles
from portal.operations.mail import mail_health
from portal.operations.models import DailyStep, ScheduledJob
from portal.web.methods import USED_METHODS


class Probes:
    """It comes first, since a probe has no host name, scheme or session to be checked."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response, self._is_migrated = get_response, False
        self._add_headers = SecurityMiddleware(get_response).process_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method in USED_METHODS and (answer := self._answer(request)):
            self._add_headers(request, answer)
            return answer
        return self.get_response(request)

    def _answer(self, request: HttpRequest) -> HttpResponse | None:
        if request.path == "/health/":
            return _text("ok")
        if request.path == "/ready/":
            return (
                _text("ok")
                if self._is_ready()
                else _text("The database is down or not set up.", 503)
            )
        if request.path == "/metrics/":
            given, token = request.headers.get("Authorization", ""), settings.METRICS_TOKEN
            return (
                _text("\n".join(_metrics()))
                if token and constant_time_compare(given, f"Bearer {token}")
                else _text("", 404)
            )
        return None

    def _is_ready(self) -> bool:
        """The pages work without the broker, so it is left to the metrics."""
        try:
            fetch("SELECT 1")
            if not self._is_migrated:
                executor = MigrationExecutor(connection)
                self._is_migrated = not executor.migration_plan(executor.loader.graph.leaf_nodes())
        except DatabaseError:
            return False
        return self._is_migrated


def _text(content: str, status: int = 200) -> HttpResponse:
    return HttpResponse(
        f"{content}\n", "text/plain; charset=utf-8", status, headers={"Cache-Control": "no-store"}
    )


def _metrics() -> Iterator[str]:
    now, jobs = timezone.now(), list(ScheduledJob.objects.all())
    failing, mail = troubles(now), mail_health()
    steps = {f'{{step="{s.name}"}}': s for s in DailyStep.objects.annotate(bad=Count("failures"))}
    gauges: dict[str, dict[str, int]] = {
        "audit_findings": {"": AuditFinding.objects.waiting().count()},
        "chunks_waiting": {"": Chunk.objects.filter(finished_at=None).count()},
        "contracts_held": {"": Hold.objects.filter(closed_date=None).count()},
        "mail_waiting": {"": Message.objects.waiting().count()},
        "mail_wait_seconds": {
            '{class="urgent"}': int(mail.urgent_wait.total_seconds()),
            '{class="bulk"}': int(mail.bulk_wait.total_seconds()),
        },
        "mail_server_failing": {"": int(bool(mail.server_fault))},
        "mail_to_post": {"": mail.given_up},
        "card_differences": {"": CardDifference.objects.waiting().count()},
        "job_failing": {f'{{job_name="{job.name}"}}': int(job.name in failing) for job in jobs},
        "job_last_success_seconds": {
            f'{{job_name="{job.name}"}}': int(job.succeeded_at.timestamp()) for job in jobs
        },
        "step_failing": {label: int(step.name in failing) for label, step in steps.items()},
        "step_failed_records": {label: step.bad for label, step in steps.items()},
        "step_seconds": {label: step.seconds for label, step in steps.items()},
        "paused": {"": int(is_paused())},
    }
    for name, values in gauges.items():
        yield f"# TYPE tanebi_{name} gauge"
        yield from (f"tanebi_{name}{labels} {value}" for labels, value in values.items())
