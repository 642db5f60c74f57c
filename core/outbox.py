"""Sending the outbox. A crash repeats the mail that a sender had sent but not yet committed.

That is one mail, or up to `MAILS_PER_COMMIT` of bulk mail that is never withdrawn, such as bills,
on each of its connections.
"""

import logging
import re
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial, reduce
from math import ceil, inf
from operator import add
from threading import Event
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, EmailMultiAlternatives
from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Lower, Now
from django.utils import timezone
from django.utils.translation import gettext

from core.bulk import analyze, update_rows
from core.composing import Composers, Writer
from core.composing import Letter as Letter
from core.failures import ServiceDown
from core.loading import Repeated
from core.mail_replies import are_alike, is_about_us, without_addresses
from core.mail_server import MailServer, Refused, ServerFault, Unanswered
from core.models import LATE_AFTER, DeadAddress, MailFault, Message, Pause
from core.pause import is_paused, refuse_if_paused
from core.problems import gettext_noop
from core.text import one_line
from core.threads import map_apart

logger = logging.getLogger(__name__)
Priority = Message.Priority

MAX_ATTEMPTS = 12  # With doubling waits, nearly three days.
# Each time that the server does not answer, the customer may have been sent a copy.
MAX_UNANSWERED = 2
_AFTER_NO_ANSWER = timedelta(minutes=30)
# This many refusals in a row that may be about us, and they are.
_MAX_DOUBTS = 3
MAILS_PER_COMMIT = 75
_CONNECTIONS = 4
# With a slow server, fewer: urgent mail waits for the commit too.
_SECONDS_PER_COMMIT = 1
_CHANGING = "payload next_attempt_at sent_at attempts unanswered delayed followed_up error".split()
_MESSAGE_ID = re.compile(r"<?([0-9]{1,18})\.([0-9]{14})@")


class MailServerDown(ServiceDown):
    @classmethod
    def because(cls, cause: str) -> "MailServerDown":
        if not settings.EMAIL_BACKEND:
            return cls(gettext_noop("No mail server is set, so mail waits. Set EMAIL_URL."))
        words = gettext_noop("The mail server takes no mail (%(error)s). Mail waits in the outbox.")
        return cls(words, error=cause)


@dataclass
class Delivery:
    sent: int = 0
    failed: int = 0
    # Not tried, since their addresses are known to be dead.
    diverted: int = 0
    # It stopped at its limit or its time, with mail still due.
    more: bool = False
    # Why the server takes no mail. `deliver` raises this.
    fault: str = ""

    @property
    def count(self) -> int:
        return self.sent + self.failed + self.diverted

    def __add__(self, other: "Delivery") -> "Delivery":
        counts = self.sent + other.sent, self.failed + other.failed, self.diverted + other.diverted
        return Delivery(*counts, self.more or other.more, self.fault or other.fault)


def deliver(
    composers: Composers,
    *,
    only: int | None = None,
    limit: int | None = None,
    urgent: bool | None = None,
    seconds: float | None = None,
) -> Delivery:
    """Send what is due, the most urgent first. Any number of senders can run at once.

    `urgent` chooses one class. However few its `seconds`, each connection tries one mail. It
    raises `MailServerDown`, or `Paused` once it has sent all that a restore does not hold back.
    """
    due = Message.objects.filter(next_attempt_at__lte=Now())
    if only is not None:
        due = due.filter(pk=only)
    if urgent is not None:
        due = due.filter(Q(priority__gt=Priority.BULK) if urgent else Q(priority=Priority.BULK))
    free = due.filter(_cannot_be_a_repeat()) if is_paused() else due
    # One mail alone is sent while somebody waits for a page.
    patience = settings.MAIL_REPLY_SECONDS if only is None else settings.EMAIL_TIMEOUT
    deadline = inf if seconds is None else time.monotonic() + seconds
    writer, stop = Writer(composers), Event()

    def is_over() -> bool:
        return stop.is_set() or time.monotonic() >= deadline

    def send(most: float) -> Delivery:
        with closing(MailServer(patience)) as server:
            return _Sender(free, writer, server).work(most, is_over)

    most = inf if limit is None else limit
    # Another connection could not see an open transaction's mail.
    can_share = most > MAILS_PER_COMMIT and not connection.in_atomic_block
    is_plenty = can_share and free[MAILS_PER_COMMIT:].exists()
    delivery = _side_by_side(send, most, stop) if is_plenty else send(most)
    if delivery.fault:
        raise MailServerDown.because(delivery.fault)
    if free is not due and not delivery.more and due.exclude(_cannot_be_a_repeat()).exists():
        refuse_if_paused()
    return delivery


def _side_by_side(send: Callable[[float], Delivery], most: float, stop: Event) -> Delivery:
    """On several connections, so that one mail is written while another waits for its answer."""
    # Just after a run, the planner believes the queue empty, and would sort it for every group.
    analyze(Message)
    shares = [most if most == inf else (most + n) // _CONNECTIONS for n in range(_CONNECTIONS)]
    parts = list(map_apart(send, shares, _CONNECTIONS, stop))
    done = reduce(add, parts)
    if not done.fault or all(each.fault for each in parts):
        return done
    # The server may only have refused so many connections. One alone will show.
    MailFault.objects.all().delete()
    return replace(done, fault="") + send(most - done.count)


@transaction.atomic
def retry(messages: QuerySet[Message]) -> int:
    """Their addresses get another chance too. One that bounced is never sent again."""
    unsent = messages.filter(sent_at=None, bounced_at=None).exclude(recipient="")
    DeadAddress.objects.filter(address__in=unsent.values(lower=Lower("recipient"))).delete()
    unsent.filter(next_attempt_at=None).update(delayed=True, followed_up=False)
    return unsent.update(next_attempt_at=Now(), attempts=0, unanswered=0)


def give_up(messages: QuerySet[Message], why: str) -> int:
    """Those that still wait. Bills and notices then go on paper."""
    return messages.exclude(next_attempt_at=None).update(next_attempt_at=None, error=why)


def message_named(message_id: str) -> Message | None:
    """By its Message-ID. The time in that tells apart two that had one key, across a restore."""
    if not (parts := _MESSAGE_ID.match(message_id)):
        return None
    message = Message.objects.filter(pk=parts[1]).first()
    return message if message and _stamp(message) == f"{parts[1]}.{parts[2]}" else None


def _cannot_be_a_repeat() -> Q:
    restored_at = Pause.objects.order_by("-began_at").values("began_at")[:1]
    return Q(priority=Priority.AWAITED, created_at__gte=Subquery(restored_at))


class _Sender:
    """A refusal that may be about us costs a message nothing until another mail has got through."""

    def __init__(self, due: QuerySet[Message], writer: Writer, server: MailServer) -> None:
        dead = DeadAddress.objects.filter(address=Lower(OuterRef("recipient")))
        self._due: QuerySet[Any] = due.order_by("-priority", "next_attempt_at").annotate(
            is_dead=Exists(dead), is_late=Q(created_at__lt=Now() - LATE_AFTER)
        )
        self._writer, self._server, self._done = writer, server, Delivery()
        # Since a mail last got through: the mails in doubt, and how many got no benefit of it.
        self._doubted: list[int] = []
        self._blamed = 0
        self._fault = ""
        self._is_down = False
        # Since the group in hand was loaded, with the server's replies.
        self._found_dead: dict[str, str] = {}
        self._claims: dict[tuple[object, ...], Repeated[Message]] = {}

    def work(self, limit: float, is_over: Callable[[], bool]) -> Delivery:
        done = self._done
        while limit > 0 and not self._is_down and self._take_next(limit - done.count, is_over):
            if not self._fault and (done.count >= limit or is_over()):
                done.more = self._due.exists()
                break
        return replace(done, fault=self._fault)

    @transaction.atomic
    def _take_next(self, most: float, is_over: Callable[[], bool]) -> bool:
        if (first := self._next()) is None:
            return False
        commit_at, taken = time.monotonic() + _SECONDS_PER_COMMIT, []
        group = self._with_its_like(first, max(ceil(min(most, MAILS_PER_COMMIT)), 1))
        self._found_dead.clear()
        self._writer.prepare(group, partial(self._like, first))
        for message in group:
            message.delayed |= message.is_late
            is_dead = message.is_dead or message.recipient.lower() in self._found_dead
            if is_dead and message.priority != Priority.AWAITED:
                message.give_up(gettext("Not sent: mail does not reach this address."))
                self._done.diverted += 1
            else:
                self._attempt(message)
            taken.append(message)
            if self._fault or is_over() or time.monotonic() >= commit_at:
                break
        update_rows(taken, _CHANGING)
        # Last and in order, or two senders that found the same ones would wait for each other.
        for address, reply in sorted(self._found_dead.items()):
            DeadAddress.objects.note(address, reply)
        return True

    def _with_its_like(self, first: Message, most: int) -> list[Any]:
        if self._fault or not self._writer.goes_in_groups(first):
            return [first]
        alike = self._claim(most, priority=first.priority, topic=first.topic)
        return [first, *(each for each in alike if each.pk != first.pk)][:most]

    def _like(self, first: Message) -> QuerySet[Any]:
        return self._due.filter(priority=first.priority, topic=first.topic).exclude(pk=first.pk)

    def _claim(self, most: int, **like: object) -> list[Any]:
        """Each statement is kept, since making it takes longer than sending a mail."""
        if (key := (most, *like.items())) not in self._claims:
            free = self._due.filter(**like).select_for_update(skip_locked=True)
            self._claims[key] = Repeated(free[:most])
        return self._claims[key].run()

    def _next(self) -> Any:
        if not self._doubted:
            return next(iter(self._claim(1)), None)
        due = self._due.select_for_update(skip_locked=True)
        # From the far end, where the mail is least like the one that was refused.
        others = due.exclude(pk__in=self._doubted).reverse()
        return others.filter(error="").first() or others.first()

    def _attempt(self, message: Message) -> None:
        try:
            letter = self._writer.letter_for(message)
            self._server.send(_mail(message, letter))
        except ServerFault as fault:
            if isinstance(fault, Unanswered):
                _note_no_answer(message, str(fault))
            self._blame_server(str(fault))
            self._is_down = True
        except Refused as refusal:
            self._note_refusal(message, refusal)
        except Exception as error:  # One bad mail must not block those behind it.
            self._fail(message, f"{type(error).__name__}: {error}", for_good=False)
        else:
            self._note_sent(message)

    def _note_sent(self, message: Message) -> None:
        message.attempts += 1
        message.sent_at, message.next_attempt_at, message.error = timezone.now(), None, ""
        message.keep_only_its_id()
        if self._fault or not self._done.sent:
            MailFault.objects.all().delete()
        self._doubted, self._blamed, self._fault = [], 0, ""
        self._done.sent += 1

    def _note_refusal(self, message: Message, refusal: Refused) -> None:
        reply = str(refusal)
        if refusal.is_about_the_mailbox or self._is_its_own(message, refusal):
            self._blamed += not refusal.is_about_the_mailbox
            self._fail(message, reply, for_good=refusal.is_final)
            if refusal.condemns_address:
                self._found_dead[message.recipient.lower()] = reply
            return
        message.error = reply
        self._blame_server(reply)
        self._doubted.append(message.pk)
        self._is_down = len(self._doubted) >= _MAX_DOUBTS

    def _is_its_own(self, message: Message, refusal: Refused) -> bool:
        if self._blamed >= _MAX_DOUBTS or MailFault.objects.exists():
            return False
        # However plainly the server blames us, a mail that it singles out cannot wait for ever.
        if is_about_us(str(refusal)) and not message.delayed:
            return False
        # Or it was refused in this way before, and the server has taken other mail since.
        return not refusal.may_be_about_us or are_alike(message.error, str(refusal))

    def _fail(self, message: Message, error: str, *, for_good: bool) -> None:
        logger.warning("Mail %s failed: %s", message.pk, error.split()[0].rstrip(":"))
        message.attempts += 1
        if for_good or message.attempts >= MAX_ATTEMPTS:
            message.give_up(error)
        else:
            message.put_off(error, timedelta(minutes=2**message.attempts))
        self._done.failed += 1

    def _blame_server(self, cause: str) -> None:
        self._fault = without_addresses(cause)
        MailFault.objects.bulk_create(
            [MailFault(pk=1, cause=self._fault)],
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=["cause"],
        )


def _note_no_answer(message: Message, cause: str) -> None:
    message.unanswered += 1
    if message.unanswered >= MAX_UNANSWERED:
        message.give_up(cause)
    else:
        message.put_off(cause, _AFTER_NO_ANSWER)


def _stamp(message: Message) -> str:
    return f"{message.pk}.{message.created_at:%Y%m%d%H%M%S}"


def _mail(message: Message, letter: Letter) -> EmailMessage:
    # The same id on a repeat lets the receiving server drop it, and a bounce names it.
    headers = {"Message-ID": f"<{_stamp(message)}@{settings.SITE_HOST}>"}
    mail = EmailMultiAlternatives(
        one_line(letter.subject), letter.body, to=[message.recipient], headers=headers
    )
    if letter.html:
        mail.attach_alternative(letter.html, "text/html")
    return mail
