"""The work at the meter that an accepted request calls for."""

from datetime import date

from contracts.requests.models import Request


def arrange(request: Request, on: date) -> None:
    """An application or an ending has been accepted, or its day has moved."""


def call_off(request: Request, on: date) -> None:
    """It was withdrawn, or its reading came another way."""
