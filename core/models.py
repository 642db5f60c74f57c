from collections.abc import Iterable
from datetime import timedelta

from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.personal import addressed_to, aged, behind, impersonal, personal

# What leaves later than this after it was written, by mail or on paper, was delayed by us.
LATE_AFTER = timedelta(days=3)

GIVEN_UP = Q(next_attempt_at=None, sent_at=None)
_TO_FOLLOW_UP = Q(next_attempt_at=None, followed_up=False) & (Q(sent_at=None) | Q(delayed=True))


class MessageQuerySet(models.QuerySet["Message"]):
    def waiting(self) -> "MessageQuerySet":
        return self.filter(next_attempt_at__isnull=False)

    def long_due(self) -> "MessageQuerySet":
        # Naming each priority lets the index find them, however long the queue.
        return self.filter(
            priority__in=Message.Priority.values, next_attempt_at__lt=Now() - LATE_AFTER
        )

    def to_follow_up(self) -> "MessageQuerySet":
        """Given up, bounced or sent late, and nothing has been done about that yet."""
        return self.filter(_TO_FOLLOW_UP)


@personal(
    addressed_to("recipient"),
    behind("billing.Notice", "message"),
    aged("created_at__date"),
    withheld="recipient payload error",
    plain="topic",
    replace={"next_attempt_at": None, "followed_up": True},
)
class Message(models.Model):
    """A mail in the outbox, written in the same transaction as the event that it reports."""

    class Priority(models.IntegerChoices):
        BULK = 0, _("Bulk mail")
        URGENT = 1, _("Urgent mail")
        # Urgent too. Somebody has just asked for it, and no letter could take its place.
        AWAITED = 2, _("Sign-in mail or alert")

    topic = models.CharField(_("topic"), max_length=32)
    recipient = models.EmailField(_("recipient"))
    # What the topic's composer needs: usually one id.
    payload = models.TextField()
    priority = models.SmallIntegerField(
        _("priority"), choices=Priority, default=Priority.BULK, db_default=Priority.BULK
    )
    created_at = models.DateTimeField(_("queued at"), db_default=Now())
    # Empty once it is sent or given up.
    next_attempt_at = models.DateTimeField(_("next attempt"), null=True, db_default=Now())
    # Empty again once it has bounced, so that it is like any other that was given up.
    sent_at = models.DateTimeField(_("sent at"), null=True)
    bounced_at = models.DateTimeField(_("bounced at"), null=True)
    # A fault of the server is no attempt.
    attempts = models.PositiveSmallIntegerField(_("attempts"), db_default=0)
    # How often the server was given all of it, and did not answer.
    unanswered = models.SmallIntegerField(default=0, db_default=0)
    delayed = models.BooleanField(default=False, db_default=False)
    followed_up = models.BooleanField(default=False, db_default=False)
    error = models.TextField(_("last error"), db_default="")

    objects = MessageQuerySet.as_manager()

    class Meta:
        verbose_name = _("outgoing mail")
        verbose_name_plural = _("outbox")
        # A new message enters only the first, so the bill run pays for one.
        indexes = [
            models.Index(
                name="message_waiting",
                fields=["-priority", "next_attempt_at"],
                condition=Q(next_attempt_at__isnull=False),
            ),
            models.Index(name="message_to_follow_up", fields=["topic"], condition=_TO_FOLLOW_UP),
        ]

    def __str__(self) -> str:
        return self.recipient

    def put_off(self, error: str, wait: timedelta) -> None:
        self.error, self.next_attempt_at = error, timezone.now() + wait

    def give_up(self, error: str) -> None:
        self.error, self.next_attempt_at, self.sent_at, self.followed_up = error, None, None, False

    def keep_only_its_id(self) -> None:
        """The rest may hold a sign-in link. The id says what a bounce has lost."""
        first_line = self.payload.partition("\n")[0]
        self.payload = first_line if first_line.isdecimal() else ""


class DeadAddressQuerySet(models.QuerySet["DeadAddress"]):
    def of(self, *addresses: str) -> "DeadAddressQuerySet":
        return self.filter(address__in={each.lower() for each in addresses if each})

    def includes(self, address: str) -> bool:
        return self.of(address).exists()

    def among(self, addresses: Iterable[str]) -> set[str]:
        """The dead ones, spelled as they were given."""
        given = set(addresses)
        dead = set(self.of(*given).values_list("address", flat=True))
        return {each for each in given if each.lower() in dead}

    def note(self, address: str, cause: str) -> None:
        self.bulk_create([DeadAddress(address=address.lower(), cause=cause)], ignore_conflicts=True)


@personal(addressed_to("address"), aged("created_at__date"), withheld="address cause", deleted=True)
class DeadAddress(models.Model):
    """Only sign-in mail is tried here. All else goes on paper, until this row is removed."""

    address = models.EmailField(_("mail address"), unique=True)
    cause = models.TextField(_("reason"))
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    objects = DeadAddressQuerySet.as_manager()

    class Meta:
        verbose_name = _("dead mail address")
        verbose_name_plural = _("dead mail addresses")

    def __str__(self) -> str:
        return self.address


@impersonal(anywhere="cause")
class MailFault(models.Model):
    """There is one, from a fault of the mail server until it next takes a mail."""

    cause = models.TextField()
    began_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.cause


@impersonal("lifted_by", anywhere="note")
class Pause(models.Model):
    """A time in which nothing goes outward: from a restore until staff have reconciled."""

    backed_up_at = models.DateTimeField(_("backup made at"), null=True)
    began_at = models.DateTimeField(_("restored at"), db_default=Now())
    lifted_at = models.DateTimeField(_("reconciled at"), null=True)
    lifted_by = models.CharField(_("reconciled by"), max_length=254, db_default="")
    note = models.TextField(_("note"), db_default="")

    class Meta:
        verbose_name = _("restore")
        verbose_name_plural = _("restores")
        permissions = [("lift_pause", "Can lift the pause after a restore")]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)


@impersonal("name")
class Holiday(models.Model):
    """A national or bank holiday that the program's own list lacks."""

    date = models.DateField(_("date"), unique=True)
    name = models.CharField(_("name of the holiday"), max_length=100)
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("added holiday")
        verbose_name_plural = _("added holidays")
        ordering = ["-date"]

    def __str__(self) -> str:
        return f"{self.date} {self.name}"


@impersonal("code address")
class Postcode(models.Model):
    """One that Japan Post's list lacks, or gives an old address for."""

    code = models.CharField(_("postcode"), max_length=7, unique=True)
    address = models.CharField(
        _("address"), max_length=100, help_text=_("From the prefecture down to the town.")
    )

    class Meta:
        verbose_name = _("added postcode")
        verbose_name_plural = _("added postcodes")
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} {self.address}"
