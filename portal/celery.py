"""The Celery application and its schedule. Tasks only prompt: PostgreSQL says what is due."""

import os

from celery import Celery
from celery.signals import setup_logging
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")


def _every_tick(task: str) -> dict[str, object]:
    # Prompts that no worker took in time are dropped, so that they cannot pile up.
    seconds = settings.TICK_SECONDS
    return {
        "task": f"portal.tasks.{task}",
        "schedule": seconds,
        "options": {"expires": seconds * 10},
    }


app = Celery("tanebi", include=["portal.tasks"])
app.conf.update(
    broker_url=settings.CELERY_BROKER_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    timezone=settings.TIME_ZONE,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    # Beat keeps no state: a tick finds whatever was missed.
    beat_scheduler="celery.beat:Scheduler",
    beat_schedule={
        task: _every_tick(task)
        for task in ("keep_billing", "keep_daily", "send_mail", "work_out_what_if")
    },
)


@setup_logging.connect
def _keep_our_logging(**_options: object) -> None:
    """With a receiver here, Celery leaves logging to the settings."""
