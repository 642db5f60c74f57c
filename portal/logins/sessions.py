"""Each signed-in browser: how long it lasts, what it has proved, and ending it."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import wraps
from typing import Any, TypeVar, cast

from allauth.account.authentication import get_authentication_records
from allauth.core.internal.httpkit import get_client_ip
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from portal.logins.models import SignIn, User

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

_KEY = "sign_in"
# So that most requests write nothing.
_SEEN_EVERY = timedelta(minutes=1)
# A form that was opened at the last moment can still be filled in and sent.
_TO_FILL_IN = timedelta(minutes=5)


def begin(request: HttpRequest, user: User) -> None:
    now, steps = timezone.now(), get_authentication_records(request, user)
    end_own(request)
    request.session[_KEY] = SignIn.objects.create(
        user=user,
        as_staff=user.works_here,
        gave_factor=any(step["method"] == "mfa" for step in steps),
        began_at=now,
        seen_at=now,
        proved_at=now,
        ip=get_client_ip(request) if "REMOTE_ADDR" in request.META else None,
        browser=request.headers.get("User-Agent", "").replace("\0", "")[:300],
    ).pk


def own(request: HttpRequest) -> QuerySet[SignIn]:
    """This request's sign-in, if it has one."""
    return SignIn.objects.filter(pk=request.session.get(_KEY, 0))


def live(user: User) -> QuerySet[SignIn]:
    if user.works_here:
        return user.sign_ins.exclude(_over(timezone.now(), as_staff=True))
    return user.sign_ins.filter(as_staff=False).exclude(_over(timezone.now(), as_staff=False))


def resume(request: HttpRequest, user: User) -> SignIn | None:
    """The request's sign-in, unless it has been ended or has run out."""
    found, now = (live(user) & own(request)).first(), timezone.now()
    if found and now - found.seen_at >= _SEEN_EVERY:
        own(request).update(seen_at=now)
    return found


def note_password(request: HttpRequest) -> None:
    own(request).update(proved_at=timezone.now())


def note_factor(request: HttpRequest) -> None:
    if own(request).filter(gave_factor=False).update(gave_factor=True):
        # A copy of the cookie from before must not rise with it.
        request.session.cycle_key()


def end_own(request: HttpRequest) -> None:
    own(request).delete()


def end_all(user: User, but: HttpRequest | None = None) -> None:
    user.sign_ins.exclude(pk=but.session.get(_KEY, 0) if but else 0).delete()


def end_those_of_leavers() -> None:
    of_staff = SignIn.objects.filter(as_staff=True, user__is_staff=False).select_related("user")
    for user in {each.user for each in of_staff}:
        if not user.works_here:
            of_staff.filter(user=user).delete()


def forget_ended(now: datetime) -> None:
    for as_staff in True, False:
        SignIn.objects.filter(_over(now, as_staff=as_staff), as_staff=as_staff).delete()


def _over(now: datetime, *, as_staff: bool) -> Q:
    idle, longest = (
        (settings.STAFF_IDLE_MINUTES, settings.STAFF_SESSION_HOURS)
        if as_staff
        else (settings.CUSTOMER_IDLE_MINUTES, settings.CUSTOMER_SESSION_HOURS)
    )
    is_idle = Q(seen_at__lte=now - timedelta(minutes=idle))
    return is_idle | Q(began_at__lte=now - timedelta(hours=longest))


def gave_password_lately(request: HttpRequest) -> bool:
    """Signing in counts, and so does giving a second factor."""
    lately = timedelta(minutes=settings.PASSWORD_AGAIN_MINUTES)
    if request.method not in ("GET", "HEAD"):
        lately += _TO_FILL_IN
    return own(request).filter(proved_at__gt=timezone.now() - lately).exists()


def ask_for_password(request: HttpRequest) -> HttpResponse:
    """It leads back to the page. What was sent is not kept, since it may be a bank account."""
    back = request.get_full_path()
    if not request.user.is_authenticated:
        return redirect_to_login(back)
    if request.method == "POST":
        messages.warning(
            request, _("Nothing has been saved. Please enter your password, then try once more.")
        )
        # allauth follows it only if it is on this site.
        back = request.headers.get("Referer", back)
    return redirect_to_login(back, "account_reauthenticate")


def password_again(view: View) -> View:
    """For a view that exports data or changes bank details."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **options: Any) -> HttpResponseBase:
        if not gave_password_lately(request):
            return ask_for_password(request)
        return view(request, *args, **options)

    return cast(View, guarded)
