"""The link by which an applicant with no login follows a request."""

from functools import partial

from django.core import signing

from contracts.models.requests import Request
from core.links import path_of

_signer = partial(signing.Signer, salt="request status", sep=".")


def status_path(request: Request) -> str:
    """Only ever sent by mail, so opening it proves the address."""
    return path_of("application_status", _signer().sign(request.key.hex))


def key_in(token: str) -> str | None:
    try:
        return _signer().unsign(token)
    except signing.BadSignature:
        return None
