"""The day's work on leaks, gas works and gas quality."""

from datetime import date


def do_daily(on: date) -> None:
    pass
