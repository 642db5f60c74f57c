"""Sample visits and surveys."""

from datetime import date


def fill(today: date) -> None:
    pass
