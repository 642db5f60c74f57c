"""Sending the outbox. A crash between the server's answer and the commit repeats one mail."""

import logging
import smtplib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from core.models import Message
from core.problems import Problem, gettext_noop
from core.text import one_line

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 12  # With doubling waits, nearly three days.


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str


Composers = Mapping[str, Callable[[str], Letter]]


class MailServerDown(Problem):
    pass


@dataclass
class Delivery:
    sent: int = 0
    failed: int = 0


def deliver(composers: Composers, *, only: int | None = None, limit: int | None = None) -> Delivery:
    """Send what is due. Any number of senders can run at once."""
    due = Message.objects.filter(next_attempt_at__lte=Now()).order_by("next_attempt_at")
    if only is not None:
        due = due.filter(pk=only)
    delivery = Delivery()
    if not due.exists():
        return delivery
    server = _connect()
    try:
        while limit is None or delivery.sent + delivery.failed < limit:
            with transaction.atomic():
                message = due.select_for_update(skip_locked=True).first()
                if message is None:
                    break
                sent = _attempt(message, composers, server)
            if sent:
                delivery.sent += 1
            else:
                delivery.failed += 1
                _disconnect(server)
                server = _connect()
    finally:
        _disconnect(server)
    return delivery


def retry(messages: QuerySet[Message]) -> int:
    return messages.filter(sent_at=None).update(next_attempt_at=Now(), attempts=0)


def _connect() -> BaseEmailBackend:
    """A server that is down costs no message an attempt."""
    if not settings.EMAIL_BACKEND:
        raise MailServerDown(gettext_noop("No mail server is set, so mail waits. Set EMAIL_URL."))
    server: BaseEmailBackend = get_connection()
    try:
        server.open()
    except OSError as error:
        raise MailServerDown(
            gettext_noop("The mail server did not answer (%(error)s). Mail waits in the outbox."),
            error=error,
        ) from error
    return server


def _disconnect(server: BaseEmailBackend) -> None:
    with suppress(smtplib.SMTPException, OSError):
        server.close()


def _attempt(message: Message, composers: Composers, server: BaseEmailBackend) -> bool:
    message.attempts += 1
    try:
        with transaction.atomic():
            letter = composers[message.topic](message.payload)
        _mail(message, letter, server).send()
    except Exception as error:  # One bad mail must not block those behind it.
        logger.warning("Mail %s failed: %s", message.pk, type(error).__name__)
        message.error = f"{type(error).__name__}: {error}"
        wait = timedelta(minutes=2**message.attempts)
        message.next_attempt_at = timezone.now() + wait if message.attempts < MAX_ATTEMPTS else None
    else:
        message.sent_at, message.next_attempt_at, message.error = timezone.now(), None, ""
        # It may hold a sign-in link.
        message.payload = ""
    message.save()
    return message.sent_at is not None


def _mail(message: Message, letter: Letter, server: BaseEmailBackend) -> EmailMessage:
    # The same id on a repeat lets the receiving server drop it.
    stamp = f"{message.pk}.{message.created_at:%Y%m%d%H%M%S}"
    return EmailMessage(
        one_line(letter.subject),
        letter.body,
        to=[message.recipient],
        headers={"Message-ID": f"<{stamp}@{settings.SITE_HOST}>"},
        connection=server,
    )
