"""`tanebi`, on the harness's calendar, with small slow chunks so that faults land inside them."""

import os
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import django
from django.utils import timezone

BLOCK_SIZE, PAUSE_SECONDS = 25, 0.25
_real_localtime = timezone.localtime


def _localtime(value: datetime | None = None, timezone: Any = None) -> datetime:
    real = _real_localtime(value, timezone)
    today = os.environ.get("FAULTS_TODAY") or Path(os.environ["TANEBI_HOME"], "today").read_text()
    return real if value else datetime.combine(date.fromisoformat(today), real.timetz())


def main() -> None:
    timezone.localtime = _localtime
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()

    # Models can be imported only now.
    from django.db import connection

    from billing.books.posting import post
    from billing.runs import chunks, issuing
    from contracts import locks
    from portal import cli

    def post_after_a_pause(postings: Any) -> None:
        if postings and os.environ.get("FAULTS_UNGUARDED"):
            # The control: bills are committed before their ledger entries.
            connection.cursor().execute(f"COMMIT; BEGIN; SAVEPOINT {connection.savepoint_ids[-1]}")
        if not os.environ.get("FAULTS_TODAY"):
            time.sleep(PAUSE_SECONDS)
        post(postings)

    issuing.post = post_after_a_pause  # type: ignore[attr-defined]
    locks.BLOCK_SIZE, chunks.STALLED_AFTER = BLOCK_SIZE, timedelta(seconds=2)
    cli.main()


if __name__ == "__main__":
    main()
