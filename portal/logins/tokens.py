"""Issuing API tokens, and how long each lasts."""

import hashlib
import secrets
from datetime import timedelta

from django import forms
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from portal.logins.models import Token, User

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


def working_token(secret: str) -> Token | None:
    """One whose owner has left is revoked here, so that it stays dead if they come back."""
    token = standing().filter(digest=_digest(secret)).select_related("created_by").first()
    if token and not _has_its_owner(token):
        Token.objects.filter(pk=token.pk).update(revoked_at=Now())
        return None
    return token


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


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
