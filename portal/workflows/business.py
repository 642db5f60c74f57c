"""The day's work on time-of-use contracts."""

from datetime import date


def do_daily(on: date) -> None:
    pass
