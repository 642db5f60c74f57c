"""Second-factor secrets are stored under SECRET_KEY, so that a copy of the database has none."""

import logging
from base64 import urlsafe_b64encode
from contextlib import suppress

from allauth.mfa.models import Authenticator
from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.utils.crypto import salted_hmac

from core.problems import Problem, gettext_noop

logger = logging.getLogger(__name__)


class UnreadableSecret(Exception):
    """It was stored under another SECRET_KEY."""


def encrypt(secret: str) -> str:
    return _cipher().encrypt(secret.encode()).decode()


def decrypt(stored: str) -> str:
    try:
        return _cipher().decrypt(stored).decode()
    except InvalidToken:
        logger.warning(
            "A second factor was stored under another SECRET_KEY."
            " Put that key back, or run: tanebi reset_second_factor EMAIL"
        )
        raise UnreadableSecret from None


@transaction.atomic
def move_to_present_key() -> None:
    """So that SECRET_KEY_FALLBACKS can be emptied. What no key reads is left as it is."""
    if not settings.SECRET_KEY_FALLBACKS:
        return
    cipher = _cipher()
    for factor in Authenticator.objects.select_for_update():
        for name in factor.data.keys() & {"secret", "seed"}:
            with suppress(InvalidToken):
                factor.data[name] = cipher.rotate(factor.data[name]).decode()
                factor.save(update_fields=["data"])


def _cipher() -> MultiFernet:
    try:
        secrets = [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]
    except ImproperlyConfigured:
        raise Problem(gettext_noop("Set SECRET_KEY to a long random string.")) from None
    keys = (salted_hmac("second factors", "", each, algorithm="sha256") for each in secrets)
    return MultiFernet([Fernet(urlsafe_b64encode(key.digest())) for key in keys])
