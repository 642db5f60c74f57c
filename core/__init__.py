"""What knows nothing of gas: calendar, Japanese text, tables, the outbox and PDF."""

import core.moved  # noqa: F401
