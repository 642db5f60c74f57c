"""Sample leaks, gas works and gas quality."""

from datetime import date


def fill(today: date) -> None:
    pass
