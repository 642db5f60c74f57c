from typing import Any

from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from portal.api.models import Token


class CallerThrottle(UserRateThrottle):
    """By token, or else by login, or else by address."""

    scope = "caller"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        if isinstance(request.auth, Token):
            return f"throttle_token_{request.auth.pk}"
        return super().get_cache_key(request, view)
