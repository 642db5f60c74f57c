import pgtrigger
from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from billing.receivables.cases import Case
from contracts.models import Contract, District, Retailer
from contracts.models.holders import holder_field
from contracts.models.requests import Request
from contracts.owners import held
from core.history import audited
from core.personal import ALL_ROWS, impersonal, personal, through
from core.wording import long_date


class Purpose(models.TextChoices):
    OPENING = "opening", _("Opening the gas")
    CLOSING = "closing", _("Closing the gas")
    STOP = "stop", _("Stopping supply")
    RESUME = "resume", _("Resuming supply")
    READING = "reading", _("Meter reading")
    EXCHANGE = "exchange", _("Meter exchange")
    SURVEY = "survey", _("Appliance survey")
    RESURVEY = "resurvey", _("Re-survey of appliances")
    INSPECTION = "inspection", _("Leak inspection")
    METER_TEST = "meter_test", _("Taking the meter for its test")
    TEST = "test", _("Requested test")
    WORKS = "works", _("Design, works or upkeep")
    MISUSE = "misuse", _("Check for improper use")
    SAFETY = "safety", _("Other work for safety")


@impersonal()
@audited(inserts=True, exclude=["taken"])
class Slot(models.Model):
    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    district = models.ForeignKey(
        District,
        models.PROTECT,
        related_name="+",
        verbose_name=_("reading district"),
        null=True,
        blank=True,
    )
    date = models.DateField(_("date"), db_index=True)
    start_time = models.TimeField(_("from"))
    end_time = models.TimeField(_("to"))
    capacity = models.PositiveSmallIntegerField(_("visits that fit"))
    taken = models.PositiveSmallIntegerField(_("booked"), default=0)
    # Whoever books it is theirs, unless staff say otherwise.
    worker = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("field worker"),
        null=True,
        blank=True,
    )

    class Meta:
        verbose_name = _("time slot")
        verbose_name_plural = _("time slots")
        ordering = ["date", "start_time"]
        constraints = [
            models.CheckConstraint(
                name="never_overbooked",
                condition=Q(taken__lte=F("capacity")),
                violation_error_message=_("More visits than that are already booked."),
            ),
            models.UniqueConstraint(
                name="one_slot",
                fields=["retailer", "district", "date", "start_time", "worker"],
                nulls_distinct=False,
            ),
        ]

    def __str__(self) -> str:
        return f"{long_date(self.date)}（{date_format(self.date, 'D')}）{self.hours}"

    @property
    def hours(self) -> str:
        return f"{self.start_time:%H:%M}～{self.end_time:%H:%M}"


# A stop is announced by its notices, and a check for misuse not at all.
_FOR_CUSTOMERS = ~Q(purpose__in=(Purpose.STOP, Purpose.MISUSE)) & (
    Q(case=None) | Q(purpose=Purpose.RESUME)
)


class VisitQuerySet(models.QuerySet["Visit"]):
    def open(self) -> "VisitQuerySet":
        return self.filter(state=Visit.State.OPEN)

    def for_customers(self) -> "VisitQuerySet":
        return self.filter(_FOR_CUSTOMERS)


@personal(held, withheld="note", exported=_FOR_CUSTOMERS, nearby="note")
@audited(exclude=["holder"])
class Visit(models.Model):
    class State(models.TextChoices):
        OPEN = "open", _("Still to do")
        DONE = "done", _("Carried out")
        REFUSED = "refused", _("Entry refused")
        ABSENT = "absent", _("Given up after absences")
        CANCELLED = "cancelled", _("Called off")

    # Only a contract that never began is ever deleted.
    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="visits", verbose_name=_("contract")
    )
    holder = holder_field()
    purpose = models.CharField(_("purpose"), max_length=10, choices=Purpose)
    state = models.CharField(_("status"), max_length=9, choices=State, default=State.OPEN)
    first_date = models.DateField(_("not before"))
    due_date = models.DateField(_("due by"))
    # The day that someone is to go, with or without a slot.
    date = models.DateField(_("day of the visit"), null=True)
    slot = models.ForeignKey(
        Slot, models.PROTECT, related_name="visits", verbose_name=_("time slot"), null=True
    )
    worker = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="visits",
        verbose_name=_("field worker"),
        null=True,
    )
    asked_date = models.DateField(_("consent asked on"), null=True)
    consent_date = models.DateField(_("consent given on"), null=True)
    reminded = models.BooleanField(default=False)
    # It came from the list of duties, and goes when its duty does.
    planned = models.BooleanField(default=False)
    note = models.CharField(_("note"), max_length=200, blank=True)
    request = models.ForeignKey(Request, models.PROTECT, related_name="visits", null=True)
    case = models.ForeignKey(Case, models.PROTECT, related_name="visits", null=True)
    created_at = models.DateTimeField(db_default=Now())

    objects = VisitQuerySet.as_manager()

    class Meta:
        verbose_name = _("visit")
        verbose_name_plural = _("visits")
        permissions = [("do_visits", "Can carry out their own visits")]
        constraints = [
            models.UniqueConstraint(
                name="one_open_visit", fields=["contract", "purpose"], condition=Q(state="open")
            )
        ]
        indexes = [models.Index(name="visit_open", fields=["date"], condition=Q(state="open"))]

    def __str__(self) -> str:
        return self.get_purpose_display()

    @property
    def when(self) -> str:
        return str(self.slot or (long_date(self.date) if self.date else ""))


@personal(
    through("visit"),
    withheld="note digest",
    plain="checklist",
    internal="key",
    exported=ALL_ROWS,
    nearby="note",
)
class Attempt(models.Model):
    """One call at the door."""

    class Outcome(models.TextChoices):
        DONE = "done", _("Carried out")
        ABSENT = "absent", _("Nobody was in")
        REFUSED = "refused", _("Entry refused, with no good reason")
        DECLINED = "declined", _("Entry refused, for a good reason")

    visit = models.ForeignKey(Visit, models.CASCADE, related_name="attempts")
    # From the form, so that sending it twice counts once.
    key = models.UUIDField(unique=True)
    digest = models.CharField(max_length=64)
    date = models.DateField()
    outcome = models.CharField(max_length=8, choices=Outcome)
    checklist = ArrayField(models.SlugField(), default=list)
    note = models.CharField(max_length=500, blank=True)
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False
    )
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        ordering = ["pk"]
        triggers = [pgtrigger.Protect(name="no_update", operation=pgtrigger.Update)]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {self.get_outcome_display()}"


@personal(through("attempt"), withheld="content", deleted=True)
class Photo(models.Model):
    """In the database, so that it is as private as its visit and is in every backup."""

    attempt = models.ForeignKey(Attempt, models.CASCADE, related_name="photos")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(_("Photo"))
