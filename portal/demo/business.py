"""Sample time-of-use contracts."""

from datetime import date


def fill(today: date) -> None:
    pass
