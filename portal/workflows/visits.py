"""The day's work on visits and surveys."""

from datetime import date


def do_daily(on: date) -> None:
    pass
