"""What follows from a change to a login, whichever page or command made it."""

from typing import Any

from allauth.account import signals as account
from allauth.core import context
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from django.contrib import auth, messages
from django.contrib.auth.models import Group
from django.db import transaction
from django.db.models.signals import m2m_changed, post_save
from django.dispatch import receiver
from django.http import HttpRequest

from core.problems import Problem
from core.wording import say
from portal.logins import claims, links, sessions
from portal.logins.models import User
from portal.logins.second_factor import FACTORS, has_factor
from portal.logins.tokens import revoke_all, revoke_orphans


@receiver(auth.user_logged_in)
def _signed_in(request: HttpRequest, user: User, **_others: Any) -> None:
    sessions.begin(request, user)


@receiver(auth.user_logged_out)
def _signed_out(request: HttpRequest, **_others: Any) -> None:
    sessions.end_own(request)


@receiver(account.user_logged_in)
def _link_customer(request: HttpRequest, user: User, **_others: Any) -> None:
    try:
        claims.finish_claim(user)
    except Problem as problem:
        messages.error(request, say(problem))


@receiver(account.authentication_step_completed)
def _proved_again(request: HttpRequest, user: User, method: str, **_others: Any) -> None:
    if request.user == user:
        sessions.note_password(request)
        if method == "mfa":
            sessions.note_factor(request)


@receiver(post_save, sender=Authenticator)
def _factor_added(instance: Authenticator, created: bool, **_others: Any) -> None:
    if created and instance.type in FACTORS:
        links.drop_unconfirmed_addresses(instance.user)
        if request := _request_of(instance.user):
            sessions.note_factor(request)


@receiver(mfa.authenticator_removed)
def _factor_removed(request: HttpRequest, user: User, **_others: Any) -> None:
    sessions.end_all(user, but=request)
    if not has_factor(user):
        sessions.own(request).update(gave_factor=False)


@receiver(account.password_reset)
def _shut_out(user: User, **_others: Any) -> None:
    sessions.end_all(user)
    revoke_all(user)
    links.end_links_of(user)


@receiver(post_save, sender=User)
def _login_saved(instance: Any, created: bool, update_fields: Any, **_others: Any) -> None:
    if created or update_fields == {"last_login"}:
        return
    # Django holds a new password there until the row is saved.
    has_new_password, request = instance._password is not None, _request_of(instance)
    if not instance.is_active or (has_new_password and not request):
        _shut_out(instance)
        return
    if has_new_password:
        sessions.end_all(instance, but=request)
        links.drop_unconfirmed_addresses(instance)
    transaction.on_commit(_end_what_leavers_had)


@receiver(m2m_changed, sender=User.groups.through)
@receiver(m2m_changed, sender=User.user_permissions.through)
@receiver(m2m_changed, sender=Group.permissions.through)
def _rights_changed(action: str, **_others: Any) -> None:
    if action in ("post_remove", "post_clear"):
        transaction.on_commit(_end_what_leavers_had)


def _end_what_leavers_had() -> None:
    """Each is also refused when it is used. This keeps it dead if its owner comes back.

    It waits for the commit, since a form takes one role away before it gives another.
    """
    sessions.end_those_of_leavers()
    revoke_orphans()


def _request_of(user: User) -> HttpRequest | None:
    """The request that is being answered, if it is this login's own."""
    request: HttpRequest | None = context.request
    return request if request and request.user == user else None
