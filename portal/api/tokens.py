"""Bearer tokens, and what each scope allows."""

import hashlib
import secrets
from typing import Any

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from portal.api.models import Token


def issue(token: Token) -> str:
    """Store the token, and return the secret that is never shown again."""
    secret = f"tanebi_{secrets.token_urlsafe(32)}"
    token.digest = _digest(secret)
    token.save()
    return secret


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = Token.objects.filter(digest=_digest(secret.strip()), revoked_at=None).first()
        is_customers = token is not None and token.scope in Token.OF_CUSTOMERS
        if token is None or (is_customers and not token.created_by.is_active):
            raise AuthenticationFailed
        return token.created_by if is_customers else AnonymousUser(), token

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


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
