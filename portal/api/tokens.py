"""Bearer tokens, and what each scope allows."""

import logging
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied, Throttled
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from portal.api.throttles import BadTokenThrottle
from portal.logins.models import Token
from portal.logins.sessions import gave_password_lately
from portal.logins.tokens import working_token

logger = logging.getLogger(__name__)


def token_of(request: HttpRequest) -> Token | None:
    """None if it names no token. One that does not work raises `AuthenticationFailed`."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    if (token := working_token(secret.strip())) is None:
        raise AuthenticationFailed
    return token


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Token] | None:
        try:
            token = token_of(request)
        except AuthenticationFailed:
            logger.warning("A token was refused.")
            # DRF's throttles come after this, so they would never count it.
            if not (throttle := BadTokenThrottle()).allow_request(request, None):
                raise Throttled(throttle.wait()) from None
            raise
        if token is None:
            return None
        return token.created_by if token.scope in Token.OF_CUSTOMERS else AnonymousUser(), token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class HasScope(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return isinstance(request.auth, Token) and request.auth.scope == view.scope


class IsCustomer(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        may_write = (
            not isinstance(request.auth, Token) or request.auth.scope == Token.Scope.WRITE_ACCOUNT
        )
        return request.user.is_authenticated and (may_write or request.method in SAFE_METHODS)


class PasswordNeeded(PermissionDenied):
    default_code = "password_needed"
    default_detail = _("Enter your password again at /accounts/reauthenticate/, then repeat this.")


def require_password(request: Request) -> None:
    """For a session. A token has no password to give: making it took one."""
    if not (isinstance(request.auth, Token) or gave_password_lately(request)):
        raise PasswordNeeded


class GavePasswordLately(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        require_password(request)
        return True


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
