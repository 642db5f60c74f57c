"""Mailed links and codes last no longer than they are needed."""

from datetime import timedelta

from allauth.account.models import EmailAddress
from django.contrib.postgres.functions import RandomUUID
from django.db.models import F, Func, Q, Value
from django.db.models.functions import Now

from contracts.models.requests import OF_NEWCOMERS, Channel, Kind, Request, State
from core.models import GIVEN_UP, Message
from portal.logins.models import PendingClaim, User

# The longest that anyone waits for a link: an application lapses after a week.
_WORTH_SENDING = timedelta(days=7)


def drop_unconfirmed_addresses(user: User) -> None:
    """Whoever asked for the change may be the one who is being shut out."""
    EmailAddress.objects.filter(user=user, verified=False).exclude(email=user.email).delete()


def end_links_of(user: User) -> None:
    drop_unconfirmed_addresses(user)
    PendingClaim.objects.filter(user=user).delete()
    # Only those that the login also shows, so that no right is lost with the link.
    theirs = Q(login=user) | Q(kind=Kind.START, customer__accesses__user=user)
    # And those that would let someone else finish what an intruder began with the login.
    begun = Q(customer__accesses__user=user) | Q(leaving__customer__accesses__user=user)
    undecided = Q(kind__in=OF_NEWCOMERS, state__in=(State.UNVERIFIED, State.WAITING))
    theirs |= begun & undecided & Q(channel=Channel.WEB)
    Request.objects.filter(theirs).update(key=RandomUUID())


def forget_unsent_links() -> None:
    """A mail that is sent forgets its link at once. These never were."""
    old = Message.objects.filter(sent_at=None, created_at__lt=Now() - _WORTH_SENDING)
    old.filter(priority=Message.Priority.AWAITED).exclude(payload="").delete()
    its_id = Func(F("payload"), Value("\n"), Value(1), function="split_part")
    old.filter(GIVEN_UP, payload__contains="\n").update(payload=its_id)
