"""The mail service that reports bounces."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.module_loading import import_string

# These sign their webhooks, and report the Message-ID of a mail that was given to them by SMTP.
_SERVICES = {
    "mailgun": ("MailgunTrackingWebhookView", "webhook_signing_key"),
    "sendgrid": ("SendGridTrackingWebhookView", "tracking_webhook_verification_key"),
}


def is_set_up_wrongly() -> bool:
    """Every bounce would be lost, and only the mail service would know."""
    try:
        return bool(settings.MAIL_WEBHOOK) and not webhook_reader()
    except (ImproperlyConfigured, ValueError):
        return True


def webhook_reader() -> Any:
    # Without a key, Anymail would take SendGrid's events unsigned.
    if settings.MAIL_WEBHOOK not in _SERVICES or not settings.MAIL_WEBHOOK_KEY:
        names = " or ".join(_SERVICES)
        raise ImproperlyConfigured(f"MAIL_WEBHOOK must be {names}, with its MAIL_WEBHOOK_KEY.")
    view_name, key_name = _SERVICES[settings.MAIL_WEBHOOK]
    # Only now, so that the day's work loads no service that is not used.
    view = import_string(f"anymail.webhooks.{settings.MAIL_WEBHOOK}.{view_name}")
    return view(**{key_name: settings.MAIL_WEBHOOK_KEY})
