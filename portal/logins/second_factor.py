"""A session gets in only once it has given its login's second factor. Staff must have one."""

from collections.abc import Callable

from allauth.account.adapter import get_adapter
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from portal.logins import sessions
from portal.logins.encryption import UnreadableSecret
from portal.logins.models import User
from portal.web.error_pages import error_response

# Recovery codes only stand in for these.
FACTORS = Authenticator.Type.TOTP, Authenticator.Type.WEBAUTHN
_NEVER_WAIT = "/language/", "/emergency/", "/accounts/logout/"
_TO_SET_ONE_UP = "/accounts/"
_TO_GIVE_ONE = "mfa_reauthenticate", "mfa_reauthenticate_webauthn"


def has_factor(user: User) -> bool:
    return bool(is_mfa_enabled(user, FACTORS))


@transaction.atomic
def remove_factors(user: User) -> None:
    """For a lost phone, which may still be signed in."""
    Authenticator.objects.filter(user=user).delete()
    sessions.end_all(user)
    with translation.override(settings.LANGUAGE_CODE):
        get_adapter().send_notification_mail("factors_removed", user)


class StaffNeedASecondFactor:
    """It also holds back any session that gave only a password, once its login has a factor."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        if not isinstance(user, User) or request.path.startswith(_NEVER_WAIT):
            return self.get_response(request)
        if has_factor(user):
            has_given_it = sessions.own(request).filter(gave_factor=True).exists()
            if not has_given_it and request.path not in map(reverse, _TO_GIVE_ONE):
                return _ask_for_it(request, user)
        elif (
            settings.STAFF_SECOND_FACTOR
            and user.works_here
            and not request.path.startswith(_TO_SET_ONE_UP)
        ):
            words = _("Staff must set up an authenticator app or a passkey first.")
            return _turn_away(request, words, redirect("mfa_index"))
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, UnreadableSecret):
            return render(request, "account/unreadable_factor.html", status=409)
        return None


def _ask_for_it(request: HttpRequest, user: User) -> HttpResponse:
    has_app = is_mfa_enabled(user, [Authenticator.Type.TOTP])
    page = "mfa_reauthenticate" if has_app else "mfa_reauthenticate_webauthn"
    words = _("This login now has two-step sign-in. Please give the second step to go on.")
    return _turn_away(request, words, redirect_to_login(request.get_full_path(), page))


def _turn_away(request: HttpRequest, words: str, onward: HttpResponse) -> HttpResponse:
    if request.path.startswith("/api/"):
        return error_response(403, "second_factor_needed", words)
    messages.info(request, words)
    return onward
