"""Idempotency keys: a write that is sent again gets its first answer, and happens once."""

import hashlib
from collections.abc import Callable

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.exceptions import AuthenticationFailed

from core.db import lock
from portal.api.tokens import token_of
from portal.operations.models import Replay
from portal.web.error_pages import error_response


class ReplayWrites:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        key = request.headers.get("Idempotency-Key")
        if (
            not key
            or request.method not in ("POST", "PATCH")
            or not request.path.startswith("/api/")
        ):
            return self.get_response(request)
        try:
            caller = _caller(request)
        except AuthenticationFailed:
            return self.get_response(request)
        digest = _digest(request.method, request.get_full_path(), request.body)
        # A stranger is known only by what they send: their network address may change on a retry.
        name = _digest(caller or digest, key)
        # One transaction, so that the answer is stored exactly when its work is.
        with transaction.atomic():
            lock(f"replay {name}")
            if earlier := Replay.objects.filter(pk=name).first():
                if earlier.digest != digest:
                    return error_response(
                        422, "key_reused", _("That key was used for a different request.")
                    )
                return HttpResponse(
                    earlier.body,
                    "application/json",
                    earlier.status,
                    headers={"Idempotent-Replayed": "true"},
                )
            response = self.get_response(request)
            if response.status_code < 300:
                Replay.objects.create(
                    pk=name,
                    digest=digest,
                    status=response.status_code,
                    body=response.content.decode(),
                )
            return response


def _caller(request: HttpRequest) -> object:
    """Only what has just been checked, so that an answer is replayed to nobody who is shut out."""
    if token_of(request) is None:
        return request.user.pk
    header = request.headers["Authorization"]
    return (request.user.pk, header) if request.user.is_authenticated else header


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
