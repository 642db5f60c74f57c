"""One-time codes, with which a customer links a login to their records."""

import hashlib
import logging
import secrets
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import ProtectedError, QuerySet
from django.utils import timezone

from contracts.models import Customer
from core.models import DeadAddress
from core.problems import Problem, gettext_noop
from core.text import without_separators
from portal.logins.letters import tell_of_link
from portal.logins.models import Access, ClaimCode, PendingClaim, User
from portal.web import limits

logger = logging.getLogger(__name__)

VALID_FOR = timedelta(days=60)
# No 0, 1, I, L or O, which are misread on paper.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_TRIES_FOR_A_NUMBER, _TRIES_BY_A_CALLER, _TRIES_IN = 10, 30, timedelta(hours=1)


class BadCode(Problem):
    def __init__(self) -> None:
        super().__init__(
            gettext_noop(
                "The customer number and code do not match, or the code has been used or has"
                " expired. Check both, or ask us for a new code."
            )
        )


def issue_codes(customers: Sequence[Customer]) -> list[str]:
    """A new code replaces the customer's earlier one."""
    codes = [
        "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(3))
        for _ in customers
    ]
    expires_at = timezone.now() + VALID_FOR
    ClaimCode.objects.bulk_create(
        (
            ClaimCode(customer=customer, digest=_digest(code), expires_at=expires_at)
            for customer, code in zip(customers, codes, strict=True)
        ),
        update_conflicts=True,
        unique_fields=["customer"],
        update_fields=["digest", "expires_at"],
    )
    return codes


def check_code(customer_number: str, code: str, caller: object = None) -> None:
    """Each try counts against the number, and against the `caller` if one is known."""
    may_call = caller is None or limits.allow("code caller", caller, _TRIES_BY_A_CALLER, _TRIES_IN)
    if not (
        may_call
        and limits.allow("code number", _plain(customer_number), _TRIES_FOR_A_NUMBER, _TRIES_IN)
    ):
        raise Problem(gettext_noop("Too many codes have been tried. Please try again in an hour."))
    _find(ClaimCode.objects.all(), customer_number, code)


@transaction.atomic
def claim(user: User, customer_number: str, code: str) -> Customer:
    return _spend(user, _find(_locked_codes(), customer_number, code))


def begin_claim(user: User, code: str) -> None:
    """The code stays unspent, since the address may be mistyped."""
    PendingClaim.objects.create(user=user, digest=_digest(code))


def finish_claim(user: User) -> None:
    """At the first sign-in, which takes both the address and the password that came with the code.

    Confirming alone is not enough: a stranger can do that for a mistyped address.
    """
    if (pending := PendingClaim.objects.filter(user=user).first()) is None:
        return
    pending.delete()
    with transaction.atomic():
        if (found := _live(_locked_codes(), pending.digest)) is None:
            raise BadCode
        _spend(user, found)
        send_notices_to(user)


def forget_unconfirmed_logins(now: datetime) -> None:
    """Their codes have expired, and their addresses may be strangers'."""
    drop_sign_ups(User.objects.filter(created_at__lt=now - VALID_FOR))


def drop_sign_ups(logins: QuerySet[User]) -> None:
    """Those of them that signed up with a code and never signed in."""
    for user in logins.filter(pk__in=PendingClaim.objects.values("user"), last_login=None):
        with suppress(ProtectedError):
            user.delete()


def _locked_codes() -> QuerySet[ClaimCode]:
    return ClaimCode.objects.select_for_update(of=["self"])


def _spend(user: User, code: ClaimCode) -> Customer:
    if user.works_here:
        raise Problem(
            gettext_noop("A staff login cannot add a contract. Please use a private login.")
        )
    customer = code.customer
    _access, is_new = Access.objects.get_or_create(user=user, customer=customer)
    if is_new:
        tell_of_link(customer, timezone.localdate())
    code.delete()
    return customer


def send_notices_to(user: User, old_email: str = "") -> None:
    """Customers with no address, a dead one or the login's old one get mail at its present one."""
    outdated = {"", old_email, *dead_addresses_of(user)}
    Customer.objects.filter(accesses__user=user, email__in=outdated).update(email=user.email)
    DeadAddress.objects.of(user.email).delete()


def dead_addresses_of(user: User) -> set[str]:
    theirs = Customer.objects.filter(accesses__user=user)
    return DeadAddress.objects.among(theirs.values_list("email", flat=True))


def _find(codes: QuerySet[ClaimCode], customer_number: str, code: str) -> ClaimCode:
    found = _live(codes, _digest(code))
    if found is None or _plain(found.customer.number) != _plain(customer_number):
        logger.warning("A registration code was refused.")
        raise BadCode
    return found


def _live(codes: QuerySet[ClaimCode], digest: str) -> ClaimCode | None:
    live = codes.filter(digest=digest, expires_at__gt=timezone.now())
    return live.select_related("customer").first()


def _plain(text: str) -> str:
    return without_separators(text).upper()


def _digest(code: str) -> str:
    return hashlib.sha256(_plain(code).encode()).hexdigest()
