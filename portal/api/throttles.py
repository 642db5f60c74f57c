"""DRF's throttles read their count and then write it, so these count in `portal.web.limits`."""

from datetime import timedelta
from typing import Any

from rest_framework.request import Request
from rest_framework.throttling import ScopedRateThrottle, SimpleRateThrottle, UserRateThrottle

from portal.logins.models import Token
from portal.web import limits


class _Counted(SimpleRateThrottle):
    num_requests: int
    duration: int

    def allow_request(self, request: Request, view: Any) -> bool:
        key, period = self.get_cache_key(request, view), timedelta(seconds=self.duration)
        return limits.allow(str(self.scope), key, self.num_requests, period)

    def get_ident(self, request: Request) -> str:
        return limits.address_of(request)

    def wait(self) -> float:
        return self.duration


class ScopeThrottle(ScopedRateThrottle, _Counted):
    """For the views that name a `throttle_scope`."""


class CallerThrottle(UserRateThrottle, _Counted):
    """By token, or else by login, or else by address."""

    scope = "caller"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        if isinstance(request.auth, Token):
            return f"throttle_token_{request.auth.pk}"
        return super().get_cache_key(request, view)


class BadTokenThrottle(_Counted):
    """By address, and apart from its other calls, so that a stale program shuts nobody out."""

    scope = "caller"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"throttle_bad_token_{self.get_ident(request)}"
