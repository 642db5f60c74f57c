"""Puts sign-ins on the trail, and changes to how someone signs in."""

import logging
from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from django.contrib.auth.signals import user_login_failed
from django.dispatch import Signal
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal.logins.models import User
from portal.oversight.models import Deed
from portal.oversight.trail import new_deed

logger = logging.getLogger(__name__)

_DONE: dict[Signal, object] = {
    account.user_logged_in: _("Signed in"),
    account.user_logged_out: _("Signed out"),
    account.password_set: _("Password changed"),
    account.password_changed: _("Password changed"),
    account.password_reset: _("Password reset"),
    account.email_changed: _("Mail address changed"),
    mfa.authenticator_added: _("Second factor added"),
    mfa.authenticator_removed: _("Second factor removed"),
    mfa.authenticator_reset: _("Recovery codes renewed"),
}


def listen() -> None:
    for signal in _DONE:
        signal.connect(_done)
    user_login_failed.connect(_wrong_password)
    mfa.authentication_failed.connect(_wrong_code)


def _done(signal: Signal, request: HttpRequest, user: User, **details: Any) -> None:
    deed = new_deed(request, _DONE[signal], kind=Deed.Kind.SIGN_IN)
    deed.by = user
    deed.save()


def _wrong_password(credentials: dict[str, Any], request: HttpRequest | None, **more: Any) -> None:
    """What was typed is kept only if it is a login, since people type passwords there too."""
    if request:
        login = User.objects.filter(email=str(credentials.get("email", "")).lower()).first()
        logger.warning("A wrong password was given for login %s.", login and login.pk)
        new_deed(request, _("Wrong password"), login, kind=Deed.Kind.SIGN_IN).save()


def _wrong_code(request: HttpRequest, user: User, **details: Any) -> None:
    logger.warning("A wrong second factor was given for login %s.", user.pk)
    new_deed(request, _("Wrong second factor"), user, kind=Deed.Kind.SIGN_IN).save()
