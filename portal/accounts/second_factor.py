from collections.abc import Callable

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

# What someone needs in order to set one up, and what must never wait for it.
_OPEN = "/accounts/", "/language/", "/emergency/"


class StaffNeedASecondFactor:
    """Once they have one, allauth asks for it at every sign-in."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        if (
            (
                settings.STAFF_SECOND_FACTOR
                and not request.path.startswith(_OPEN)
                and user.is_authenticated
            )
            and user.works_here
            and not is_mfa_enabled(user, ["totp", "webauthn"])
        ):
            messages.info(request, _("Staff must set up an authenticator app or a passkey first."))
            return redirect("mfa_index")
        return self.get_response(request)
