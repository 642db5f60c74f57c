"""What is kept only for hours or days. Any of it may hold a customer's details."""

from datetime import datetime, timedelta

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from core.db import execute
from portal.logins import claims, links, sessions
from portal.operations.models import Replay
from portal.oversight.models import Approval
from portal.oversight.uploads import Upload

REPLAYS_KEPT_FOR = timedelta(days=7)

UPLOADS_KEPT_FOR = timedelta(days=1)


def forget_what_has_expired(now: datetime) -> None:
    forget_old_replays(now)
    forget_old_uploads(now)
    call_command("clearsessions")
    sessions.forget_ended(now)
    claims.forget_unconfirmed_logins(now)
    links.forget_unsent_links()
    # Django drops an expired entry only when it is asked for, or when the cache is full.
    cache = connection.ops.quote_name(str(settings.CACHES["default"]["LOCATION"]))
    execute(f"DELETE FROM {cache} WHERE expires < %s", [now])


def forget_old_uploads(now: datetime) -> None:
    """One that waits for a second person stays until they have decided."""
    named = Approval.objects.filter(approved=None).values_list("data__upload", flat=True)
    awaited = [key for key in map(str, named) if key.isdecimal()]
    Upload.objects.filter(created_at__lt=now - UPLOADS_KEPT_FOR).exclude(pk__in=awaited).delete()


def forget_old_replays(now: datetime) -> None:
    Replay.objects.filter(created_at__lt=now - REPLAYS_KEPT_FOR).delete()
