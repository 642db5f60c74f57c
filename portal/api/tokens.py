"""Bearer tokens, and what each scope allows."""

import hashlib
import logging
import secrets
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied, Throttled
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from portal.api.throttles import BadTokenThrottle
from portal.logins.api_keys import Token
from portal.logins.models import User
from portal.logins.sessions import gave_password_lately

logger = logging.getLogger(__name__)

_USUAL_DAYS = 365
_LIFETIMES = {30: _("30 days"), 90: _("90 days"), _USUAL_DAYS: _("One year")}


def lifetime_field() -> forms.Field:
    """It gives the `days` for `issue`."""
    return forms.TypedChoiceField(
        label=_("Valid for"),
        choices=list(_LIFETIMES.items()),
        coerce=int,
        initial=_USUAL_DAYS,
        required=False,
        empty_value=_USUAL_DAYS,  # type: ignore[arg-type]
    )


def issue(token: Token, days: int = _USUAL_DAYS) -> str:
    """Store the token, and return the secret that is never shown again."""
    secret = f"tanebi_{secrets.token_urlsafe(32)}"
    token.digest = _digest(secret)
    token.expires_at = token.expires_at or timezone.now() + timedelta(days=days)
    token.by_right = token.scope not in Token.OF_CUSTOMERS and _may_issue(token.created_by)
    token.save()
    return secret


def standing() -> QuerySet[Token]:
    return Token.objects.filter(revoked_at=None).exclude(expires_at__lte=timezone.now())


def revoke_all(owner: User) -> None:
    standing().filter(created_by=owner).update(revoked_at=Now())


def revoke_orphans() -> None:
    """Those of the staff's that their owner could no longer issue."""
    theirs = standing().filter(by_right=True).select_related("created_by")
    orphans = [token.pk for token in theirs if not _has_its_owner(token)]
    Token.objects.filter(pk__in=orphans).update(revoked_at=Now())


def _has_its_owner(token: Token) -> bool:
    return token.created_by.is_active and (not token.by_right or _may_issue(token.created_by))


def _may_issue(owner: User) -> bool:
    return owner.is_staff and owner.has_perm("portal.add_token")


def token_of(request: HttpRequest) -> Token | None:
    """None if it names no token. One that does not work raises `AuthenticationFailed`."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    token = standing().filter(digest=_digest(secret.strip())).select_related("created_by").first()
    if token is None:
        raise AuthenticationFailed
    if not _has_its_owner(token):
        Token.objects.filter(pk=token.pk).update(revoked_at=Now())
        raise AuthenticationFailed
    return token


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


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
