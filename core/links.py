"""Addresses of the customers' pages, for mail and paper."""

from collections.abc import Callable

from django.conf import settings
from django.urls import reverse


def path_of(page: str, *arguments: object) -> str:
    """It loads only the customers' routes, so a command that sends mail need not load the admin."""
    return reverse(page, settings.CUSTOMER_URLCONF, arguments)


def url_of(page: str, *arguments: object) -> str:
    return f"{settings.SITE_URL}{path_of(page, *arguments)}"


def urls_of(page: str, sample: str) -> Callable[[str], str]:
    """`url_of` for many numbers like `sample`, which need no quoting. The route is found once."""
    before, _sample, after = url_of(page, sample).rpartition(sample)
    return lambda number: f"{before}{number}{after}"
