"""Second-factor secrets are stored under SECRET_KEY, so that a copy of the database has none."""

import logging
from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.core.exceptions import ImproperlyConfigured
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


def _cipher() -> Fernet:
    try:
        key = salted_hmac("second factors", "", algorithm="sha256").digest()
    except ImproperlyConfigured:
        raise Problem(gettext_noop("Set SECRET_KEY to a long random string.")) from None
    return Fernet(urlsafe_b64encode(key))
