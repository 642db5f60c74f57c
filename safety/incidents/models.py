from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.facts.readings import Interruption
from contracts.areas import Area
from contracts.models import Contract, Retailer
from contracts.owners import dated
from core.history import audited
from core.personal import ALL_ROWS, ANONYMOUS, aged, impersonal, personal


# The caller is often a neighbour.
@personal(
    dated("received_at__date"),
    aged("received_at__date", Q(contract=None)),
    withheld="caller report response",
    plain="address",
    replace={"response": ANONYMOUS},
    exported=ALL_ROWS,
    anywhere="address caller report response",
)
@audited(inserts=True)
class LeakReport(models.Model):
    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    contract = models.ForeignKey(
        Contract,
        models.PROTECT,
        related_name="leak_reports",
        verbose_name=_("contract"),
        null=True,
        blank=True,
    )
    received_at = models.DateTimeField(_("received at"), default=timezone.now)
    address = models.CharField(_("address"), max_length=200)
    caller = models.CharField(_("caller and telephone"), max_length=100, blank=True)
    report = models.CharField(_("what was reported"), max_length=500)
    dispatched_at = models.DateTimeField(_("crew sent or operator told at"), null=True, blank=True)
    arrived_at = models.DateTimeField(_("arrived at"), null=True, blank=True)
    safe_at = models.DateTimeField(_("made safe at"), null=True, blank=True)
    response = models.CharField(_("cause, and what was done"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("leak report")
        verbose_name_plural = _("leak reports")
        constraints = [
            models.CheckConstraint(
                name="leak_times",
                condition=Q(
                    dispatched_at__gte=F("received_at"),
                    arrived_at__gte=F("received_at"),
                    safe_at__gte=F("received_at"),
                ),
                violation_error_message=_("The response cannot come before the report."),
            ),
            models.CheckConstraint(
                name="leak_response",
                condition=Q(safe_at=None) | ~Q(response=""),
                violation_error_message=_("Say what was done."),
            ),
        ]

    def __str__(self) -> str:
        return self.address


@impersonal("expected postcodes", anywhere="description")
@audited(inserts=True)
class Outage(models.Model):
    """An interruption as customers hear of it. Billing learns of it when it begins."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        OFF = "off", _("Supply is off")
        RESTORED = "restored", _("Supply is back")
        CANCELLED = "cancelled", _("Called off")

    class Kind(models.TextChoices):
        STOP = "stop", _("No gas at all")
        # Gas still comes in these two, so no bill is prorated.
        LIMIT = "limit", _("Supply or use is limited")
        QUALITY = "quality", _("The gas may fall short of its heat or pressure")

    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    kind = models.CharField(
        _("kind"), max_length=7, choices=Kind, default=Kind.STOP.value, db_default=Kind.STOP.value
    )
    description = models.CharField(_("what happened"), max_length=200)
    expected = models.CharField(_("expected hours"), max_length=100, blank=True)
    date = models.DateField(_("first day"))
    state = models.CharField(_("status"), max_length=9, choices=State)
    district_ids = ArrayField(models.BigIntegerField(), default=list)
    postcodes = ArrayField(models.CharField(max_length=7), default=list)
    premises_ids = ArrayField(models.BigIntegerField(), default=list, db_default=[])
    interruption = models.OneToOneField(
        Interruption,
        models.SET_NULL,
        related_name="+",
        verbose_name=_("supply interruption"),
        null=True,
    )

    class Meta:
        verbose_name = _("outage")
        verbose_name_plural = _("planned and emergency outages")

    def __str__(self) -> str:
        return self.description

    @property
    def area(self) -> Area:
        return Area(
            self.retailer_id,
            tuple(self.district_ids),
            tuple(self.postcodes),
            tuple(self.premises_ids),
        )

    @property
    def is_current(self) -> bool:
        return self.state in (self.State.PLANNED, self.State.OFF)

    @property
    def headline(self) -> str:
        return self.get_state_display() if self.kind == self.Kind.STOP else self.get_kind_display()
