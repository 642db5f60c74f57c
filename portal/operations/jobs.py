"""Notices a scheduled job that fails or does not run, and tells staff."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from billing.documents.mail import COMPOSERS
from billing.notices.mail import awaited
from billing.runs.models import Chunk, DailyRun
from core import outbox
from core.db import lock
from core.models import Message
from core.pause import is_paused
from core.problems import Problem
from core.wording import say
from portal.logins.models import User
from portal.operations.mail import mail_health
from portal.operations.models import DailyStep, ScheduledJob
from portal.operations.steps import failed_steps

logger = logging.getLogger(__name__)
Name = ScheduledJob.Name
SILENT_FOR, SLOW_AFTER, REMIND_AFTER = timedelta(minutes=30), timedelta(hours=3), timedelta(days=1)
WATCH_SECONDS = 300


@contextmanager
def watched(name: ScheduledJob.Name) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        with suppress(DatabaseError):
            _note(name, error=say(error) if isinstance(error, Problem) else type(error).__name__)
        raise
    _note(name, error="", succeeded_at=timezone.now())


def _note(name: str, **facts: object) -> None:
    job = ScheduledJob(name=name, **facts)
    ScheduledJob.objects.bulk_create(
        [job], update_conflicts=True, unique_fields=["name"], update_fields=list(facts)
    )


def troubles(now: datetime) -> dict[str, str]:
    """What is wrong, by the name of the job or step."""
    found = {step.name: trouble_with(step) for step in failed_steps()}
    for job in ScheduledJob.objects.all():
        if job.error:
            found[job.name] = _failed(job, job.error)
        elif job.name != Name.CHUNK and now - job.succeeded_at > SILENT_FOR:
            found[job.name] = _(
                "%(job)s has not run lately. Check beat, the workers and the broker."
            ) % {"job": job}
    if is_paused():
        found.setdefault(Name.DAILY, _("A backup was restored, and awaits its reconciliation."))
    elif of_mail := mail_health().troubles():
        # Both senders fail when the server does, and staff need to read that once.
        if found.get(Name.URGENT_MAIL, "").endswith(of_mail[0]):
            del found[Name.URGENT_MAIL]
        found[Name.MAIL] = " ".join(of_mail)
    earlier = timezone.localtime(now - SLOW_AFTER)
    unfinished = _("%(job)s is still unfinished after three hours.")
    if Chunk.objects.filter(finished_at=None, run__started_at__lt=earlier).exists():
        found.setdefault(Name.CHUNK, unfinished % {"job": Name.CHUNK.label})
    for step in DailyStep.objects.filter(is_running=True, began_at__lt=earlier):
        found.setdefault(step.name, unfinished % {"job": step})
    last_day = DailyRun.objects.order_by("pk").values_list("pk", flat=True).last()
    if last_day and last_day < (earlier - timedelta(hours=settings.DAILY_HOUR)).date():
        found.setdefault(Name.DAILY, unfinished % {"job": Name.DAILY.label})
    return found


def trouble_with(step: DailyStep) -> str:
    if step.cause:
        return _failed(step, step.cause)
    message = _("%(job)s left out records that failed: %(count)s. It did the others.")
    return message % {"job": step, "count": step.failures.count()}


def _failed(job: object, cause: str) -> str:
    return _("%(job)s failed: %(cause)s") % {"job": job, "cause": cause}


def alert_staff(now: datetime) -> None:
    """It sends the mail itself, since the workers may be what has stopped."""
    ScheduledJob.objects.bulk_create(
        [ScheduledJob(name=name) for name in Name], ignore_conflicts=True
    )
    with transaction.atomic(), translation.override(settings.LANGUAGE_CODE):
        lock("alerts")
        found = troubles(now)
        told = Q(alerted_at__gt=now - REMIND_AFTER)
        untold = sum(
            model.objects.filter(~told, name__in=found).update(alerted_at=now)
            for model in (ScheduledJob, DailyStep)
        )
        if not untold:
            return
        letter = outbox.Letter(
            _("Tanebi: a scheduled job needs attention"),
            "\n".join([*found.values(), f"{settings.SITE_URL}/admin/"]),
        )
        recipients = settings.ALERT_TO or User.objects.filter(
            is_superuser=True, is_active=True
        ).values_list("email", flat=True)
        queued = Message.objects.bulk_create(awaited(each, letter) for each in recipients)
    logger.error("Scheduled jobs need attention: %s", ", ".join(found))
    for message in queued:
        outbox.deliver(COMPOSERS, only=message.pk)


def keep_watch() -> None:
    """For a thread of the web process, which runs whether or not beat and the workers do."""
    while True:
        time.sleep(WATCH_SECONDS)
        try:
            alert_staff(timezone.now())
        except Exception:
            logger.exception("The scheduled jobs could not be checked")
        finally:
            connection.close()
