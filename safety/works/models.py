from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, Retailer
from contracts.models.holders import holder_field
from contracts.owners import held
from core.db import append_only
from core.history import audited
from core.money import floor_yen
from core.personal import ALL_ROWS, aged, impersonal, personal, through
from core.wording import long_date, yen
from safety.rules.works import Timing

TIMINGS = {
    Timing.BEFORE_COMPLETION.value: _("In full, by the day before completion"),
    Timing.BEFORE_START.value: _("In full, before the works start"),
    Timing.INSTALMENTS.value: _("A first part before the start, and the rest by completion"),
    Timing.AFTERWARDS.value: _("After completion"),
}


@impersonal("name unit")
@audited(inserts=True)
class UnitPrice(models.Model):
    """見積単価, before tax."""

    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    name = models.CharField(_("item, and the kind of building"), max_length=100)
    unit = models.CharField(_("unit"), max_length=10)
    yen = models.PositiveIntegerField(_("price before tax"))
    material_yen = models.PositiveIntegerField(_("of which materials"), default=0)

    class Meta:
        verbose_name = _("unit price for works")
        verbose_name_plural = _("unit prices for works")
        ordering = ["retailer", "name"]
        constraints = [
            models.CheckConstraint(
                name="materials_within_price",
                condition=Q(material_yen__lte=F("yen")),
                violation_error_message=_("The materials cannot cost more than the whole."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} {yen(self.yen)}/{self.unit}"


@impersonal()
@audited(inserts=True)
class Main(models.Model):
    """本支管 and governors that are laid for one job or several. Contributions follow from it."""

    cost = models.PositiveBigIntegerField()
    salvage = models.PositiveBigIntegerField()
    # Of a joint application or an estate, besides the job's own.
    further_meters = ArrayField(models.DecimalField(max_digits=14, decimal_places=8), default=list)

    def __str__(self) -> str:
        return yen(self.cost)


@personal(
    held,
    aged("applied_date", Q(contract=None)),
    shown="name email phone address post_address description note",
    plain="plan",
    exported=ALL_ROWS,
    known_by="email",
    nearby="description note",
)
@audited(inserts=True, exclude=["holder", "main"])
class Job(models.Model):
    class Work(models.TextChoices):
        TAPS = "taps", _("Add, move or change a gas tap or exposed flexible pipe")
        PIPES = "pipes", _("Other changes to pipes, or moving the meter")
        REPLACEMENT = "replacement", _("Replace old pipes, for safety")
        NEW_SUPPLY = "new_supply", _("Bring gas to a building or an estate")

    class State(models.TextChoices):
        APPLIED = "applied", _("Being estimated")
        ESTIMATED = "estimated", _("Estimate sent")
        ORDERED = "ordered", _("Ordered")
        STARTED = "started", _("Under way")
        TESTED = "tested", _("Passed the tightness test")
        HANDED_OVER = "handed_over", _("Handed over")
        REFUSED = "refused", _("Not accepted")
        REFERRED = "referred", _("To be asked of the network operator")
        WITHDRAWN = "withdrawn", _("Called off")

    # Nothing is charged for these.
    OFF = State.REFUSED, State.REFERRED, State.WITHDRAWN

    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    # Empty for a builder, or a place with no gas yet.
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="jobs", verbose_name=_("contract"), null=True
    )
    holder = holder_field(null=True)
    # It names the terms and the area's heat.
    plan = models.SlugField(db_index=False)
    name = models.CharField(_("applicant"), max_length=100)
    email = models.EmailField(_("mail address"), blank=True)
    phone = models.CharField(_("telephone"), max_length=20, blank=True)
    address = models.CharField(_("address"), max_length=200)
    # Of an applicant with no contract, where it is not the site.
    post_address = models.CharField(
        _("address for letters"), max_length=200, blank=True, default="", db_default=""
    )
    work = models.CharField(_("kind of works"), max_length=11, choices=Work)
    description = models.CharField(_("what is wanted"), max_length=500)
    state = models.CharField(_("status"), max_length=11, choices=State, default=State.APPLIED)
    applied_date = models.DateField(_("received on"))
    meter_size = models.DecimalField(
        _("meter size, m³ an hour"), max_digits=7, decimal_places=1, null=True
    )
    pressure_kpa = models.PositiveIntegerField(_("supply pressure, kPa"), default=0)
    main = models.ForeignKey(Main, models.PROTECT, related_name="jobs", null=True)
    # The present rate, until handover fixes it.
    tax_percent = models.DecimalField(max_digits=5, decimal_places=2)
    timing = models.CharField(
        _("when it is paid for"),
        max_length=17,
        choices=TIMINGS,
        default=Timing.BEFORE_COMPLETION.value,
    )
    tested_date = models.DateField(_("tightness test passed on"), null=True)
    handover_date = models.DateField(_("handed over on"), null=True)
    note = models.CharField(_("note"), max_length=200, blank=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name = verbose_name_plural = _("gas works")

    def __str__(self) -> str:
        return f"{self.number} {self.address}"

    @property
    def number(self) -> str:
        return f"W{self.pk:06}"

    @property
    def is_priced(self) -> bool:
        return self.state not in (self.State.APPLIED, *self.OFF)

    @property
    def before_tax(self) -> int:
        return sum(line.amount for line in self.lines.all() if line.taxed)

    @property
    def tax(self) -> int:
        return floor_yen(self.before_tax * self.tax_percent / 100)

    @property
    def total(self) -> int:
        return sum(line.amount for line in self.lines.all()) + self.tax

    @property
    def paid(self) -> int:
        return sum(payment.amount for payment in self.payments.all())

    @property
    def owed(self) -> int:
        """Negative when money is to go back."""
        return (0 if self.state in self.OFF else self.total) - self.paid


@personal(through("job"), shown="working", plain="clause", nearby="working")
@audited(inserts=True)
class JobLine(models.Model):
    class Kind(models.TextChoices):
        PRICED = "priced", _("Works at a unit price")
        SUPPLIED = "supplied", _("Less the customer's own materials")
        INSPECTION = "inspection", _("Inspecting the customer's materials")
        EXTRA = "extra", _("Related, night or holiday works")
        DESIGNED = "designed", _("Works priced by their design")
        FITTING = "fitting", _("Shut-off valve, governor, booster, meter or service pipe")
        REPAIR = "repair", _("Repairing the customer's equipment")
        CONTRIBUTION = "contribution", _("Main-pipe contribution")
        SETTLEMENT = "settlement", _("Settlement after completion")
        INTEREST = "interest", _("Interest for paying later")

    job = models.ForeignKey(Job, models.PROTECT, related_name="lines")
    kind = models.CharField(max_length=12, choices=Kind)
    # Names and figures, which read the same in either language.
    working = models.CharField(max_length=400)
    amount = models.BigIntegerField()
    clause = models.TextField(blank=True)
    # What a line at a unit price follows, until its estimate is sent.
    price = models.ForeignKey(UnitPrice, models.SET_NULL, related_name="lines", null=True)
    quantity = models.DecimalField(max_digits=14, decimal_places=8, null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.working}"

    @property
    def taxed(self) -> bool:
        return self.kind != self.Kind.INTEREST


@impersonal()
class Adjustment(models.Model):
    """A further invoice or, when negative, a 適格返還請求書. The first invoice never changes."""

    job = models.ForeignKey(Job, models.PROTECT, related_name="adjustments")
    # Empty for works that were called off.
    line = models.OneToOneField(JobLine, models.PROTECT, related_name="+", null=True)
    date = models.DateField()
    # The day of what it adjusts.
    original_date = models.DateField()
    # With its tax. Interest bears none.
    amount = models.BigIntegerField()
    tax = models.BigIntegerField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{long_date(self.date)} {yen(self.amount)}"


@impersonal()
class JobPayment(models.Model):
    job = models.ForeignKey(Job, models.PROTECT, related_name="payments")
    date = models.DateField()
    # Negative for money that went back.
    amount = models.BigIntegerField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", null=True)

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{long_date(self.date)} {yen(self.amount)}"
