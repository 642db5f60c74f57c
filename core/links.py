"""Addresses of the customers' pages, for mail and paper."""

from django.conf import settings
from django.urls import reverse


def path_of(page: str, *arguments: object) -> str:
    """It loads only the customers' routes, so a command that sends mail need not load the admin."""
    return reverse(page, settings.CUSTOMER_URLCONF, arguments)


def url_of(page: str, *arguments: object) -> str:
    return f"{settings.SITE_URL}{path_of(page, *arguments)}"
