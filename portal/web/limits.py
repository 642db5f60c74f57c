"""How often something may be done, counted in PostgreSQL so that it holds across workers."""

import hashlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from typing import Any

from allauth.core.internal.ratelimit import get_ip
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.http import HttpRequest
from django.utils import timezone

from core.problems import Problem, gettext_noop

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
MOST_CHANGES_AN_HOUR = 300

# A row of the cache's table lists the times of the attempts that were allowed. One statement
# reads and extends it under the row's lock.
_RECENT = "ARRAY(SELECT at FROM unnest(cache.value::float8[]) at WHERE at > %(since)s)"
_COUNT = f"""
    INSERT INTO cache (cache_key, value, expires)
    SELECT %(key)s, ARRAY[%(now)s::float8]::text, %(expires)s WHERE %(most)s > 0
    ON CONFLICT (cache_key) DO UPDATE
    SET value = ({_RECENT} || %(now)s::float8)::text, expires = excluded.expires
    WHERE cardinality({_RECENT}) < %(most)s
"""


class TooOften(Problem):
    """Pages and the API answer it with a 429."""

    def __init__(self, template: str, period: timedelta) -> None:
        super().__init__(template)
        self.seconds = int(period.total_seconds())


def require(name: str, key: object, most: int, period: timedelta, refusal: str) -> None:
    if not allow(name, key, most, period):
        raise TooOften(refusal, period)


def count_change(user_id: object) -> None:
    """Any write by a customer, through a page or any of their tokens, may store or send more."""
    refusal = gettext_noop("Too many changes were made in a short time. Please try again later.")
    require("changes", user_id, MOST_CHANGES_AN_HOUR, HOUR, refusal)


def address_of(request: HttpRequest) -> str:
    """As the sign-in limits see it: behind the trusted proxies, and an IPv6 network as one."""
    return str(get_ip(request))


def allow(name: str, key: object, most: int, period: timedelta) -> bool:
    """Count an attempt, unless `key` has had `most` in the last `period`.

    The count stands even if the caller's transaction rolls back.
    """
    now = timezone.now()
    digest = hashlib.sha256(str(key).encode(errors="backslashreplace")).hexdigest()
    values: dict[str, Any] = {
        "key": f"limit:{name}:{digest}",
        "most": most,
        "now": now.timestamp(),
        "since": (now - period).timestamp(),
        "expires": now + period,
    }
    with _committing() as database, database.cursor() as cursor:
        cursor.execute(_COUNT, values)
        return bool(cursor.rowcount)


@contextmanager
def _committing() -> Iterator[BaseDatabaseWrapper]:
    """A connection outside the caller's transaction, so that no count is undone or waited for."""
    blocks = connection.atomic_blocks
    # As for Django's durable blocks, a test case's own transaction must keep all that it wrote.
    if not blocks or any(getattr(block, "_from_testcase", False) for block in blocks):
        yield connection
    else:
        with closing(connection.copy()) as other:
            yield other
