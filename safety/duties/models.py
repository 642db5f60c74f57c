from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from billing.notices.models import Notice
from contracts.models import Contract, Premises, Retailer
from core.history import audited
from core.personal import impersonal
from core.wording import long_date
from safety.rules.intervals import DutyKind

DUTIES = {
    DutyKind.SURVEY.value: _("Appliance survey"),
    DutyKind.INSPECTION.value: _("Leak inspection"),
    DutyKind.LEAFLET.value: _("Safety leaflet"),
    DutyKind.EXCHANGE.value: _("Meter exchange"),
}


@impersonal("emergency_phone operator_phone")
@audited(inserts=True)
class SafetySettings(models.Model):
    """Until a retailer has these, its duties are listed and no customer is approached."""

    retailer = models.OneToOneField(
        Retailer, models.PROTECT, related_name="safety", verbose_name=_("retailer")
    )
    emergency_phone = models.CharField(_("telephone for gas leaks"), max_length=20)
    operator_phone = models.CharField(
        _("the network operator's telephone for gas works"),
        max_length=20,
        blank=True,
        default="",
        db_default="",
    )
    lead_days = models.PositiveSmallIntegerField(
        _("days ahead to arrange a duty"), default=90, validators=[MaxValueValidator(365)]
    )
    daily_limit = models.PositiveIntegerField(
        _("most duties of each kind to arrange in a day"), default=1000
    )
    attempts = models.PositiveSmallIntegerField(
        _("absences before a survey or inspection is given up"),
        default=3,
        validators=[MinValueValidator(1)],
    )
    meter_test_fee = models.PositiveIntegerField(_("fee for a meter test, with tax"), default=0)
    other_test_fee = models.PositiveIntegerField(_("fee for another test, with tax"), default=0)

    class Meta:
        verbose_name = verbose_name_plural = _("safety settings")

    def __str__(self) -> str:
        return str(self.retailer)

    @classmethod
    def of(cls, contract: Contract) -> "SafetySettings":
        return cls.objects.filter(retailer=contract.customer.retailer_id).first() or cls()


@impersonal()
@audited(inserts=True)
class Site(models.Model):
    """Only for a premises that is not ordinary."""

    class Building(models.TextChoices):
        ORDINARY = "ordinary", _("An ordinary building")
        UNDERGROUND = "underground", _("A designated underground mall or basement")
        LARGE = "large", _("A high-rise or designated large building, with no shut-off or alarm")
        INDUSTRIAL = "industrial", _("An industrial building")

    class Pipes(models.TextChoices):
        ORDINARY = "ordinary", _("Ordinary pipes")
        COATED = "coated", _("Insulated and plastic-coated")
        CONTROLLED = "controlled", _("Untreated controlled pipe, for gas with carbon monoxide")
        EXEMPT = "exempt", _("Exempt: polyethylene, unburied outdoors, or watched by a detector")

    premises = models.OneToOneField(Premises, models.PROTECT, related_name="site")
    building = models.CharField(
        _("building"), max_length=11, choices=Building, default=Building.ORDINARY
    )
    pipes = models.CharField(_("pipes"), max_length=10, choices=Pipes, default=Pipes.ORDINARY)

    def __str__(self) -> str:
        return self.get_building_display()


@impersonal("done_by")
class DutyRecord(models.Model):
    """A duty that was done, or that the law excuses because nobody let us in."""

    class Outcome(models.TextChoices):
        DONE = "done", _("Carried out")
        REFUSED = "refused", _("Entry refused")
        ABSENT = "absent", _("Nobody was in")

    premises = models.ForeignKey(
        Premises, models.PROTECT, related_name="duty_records", db_index=False
    )
    # Empty for one that was imported.
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="duty_records", null=True)
    kind = models.CharField(max_length=16, choices=DUTIES)
    date = models.DateField()
    outcome = models.CharField(max_length=7, choices=Outcome, default=Outcome.DONE)
    asked_date = models.DateField(null=True)
    done_by = models.TextField(blank=True)
    # The customer did not consent to the network operator being told.
    withheld = models.BooleanField(default=False)
    # When a survey's result went to the network operator.
    passed_on_date = models.DateField(null=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_duty_record", fields=["premises", "kind", "date", "outcome"]
            )
        ]
        indexes = [
            models.Index(
                name="survey_to_pass_on",
                fields=["id"],
                condition=models.Q(
                    kind=DutyKind.SURVEY.value,
                    passed_on_date=None,
                    withheld=False,
                    contract__isnull=False,
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {self.get_kind_display()}"


@impersonal()
class Duty(models.Model):
    """The next of each kind. Planning works these out again from the records."""

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="duties", verbose_name=_("contract"), db_index=False
    )
    kind = models.CharField(_("kind"), max_length=16, choices=DUTIES)
    due_date = models.DateField(_("due by"))
    ours = models.BooleanField(_("our duty, not the network operator's"))
    # A leaflet that is on its way.
    notice = models.ForeignKey(
        Notice, models.DO_NOTHING, related_name="+", null=True, db_index=False, db_constraint=False
    )

    class Meta:
        verbose_name = _("safety duty")
        verbose_name_plural = _("safety duties")
        constraints = [models.UniqueConstraint(name="one_duty", fields=["contract", "kind"])]
        indexes = [models.Index(name="duty_due", fields=["due_date"])]

    def __str__(self) -> str:
        return self.get_kind_display()
