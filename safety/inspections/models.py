from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, Meter
from contracts.models.holders import holder_field
from contracts.owners import held
from core.history import audited
from core.personal import ALL_ROWS, personal
from safety.visits.models import Visit


@personal(held, exported=ALL_ROWS)
@audited(exclude=["holder"])
class RequestedTest(models.Model):
    class Subject(models.TextChoices):
        METER = "meter", _("The meter's accuracy")
        INSTALLATION = "installation", _("Pipes, taps and other equipment")
        APPLIANCE = "appliance", _("An appliance")

    class Result(models.TextChoices):
        WAITING = "", _("No result yet")
        SOUND = "sound", _("Within the standard")
        FAULTY = "faulty", _("Outside the standard")
        WITHDRAWN = "withdrawn", _("Called off")

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="tests", verbose_name=_("contract")
    )
    holder = holder_field()
    subject = models.CharField(_("what to test"), max_length=12, choices=Subject)
    visit = models.OneToOneField(
        Visit, models.PROTECT, related_name="test", verbose_name=_("visit")
    )
    # The one that the visit took out.
    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="+", verbose_name=_("meter"), null=True
    )
    asked_date = models.DateField(_("asked on"))
    # As the customer was told it.
    fee = models.PositiveIntegerField(_("Fee"))
    result = models.CharField(_("Result"), max_length=9, choices=Result, default="")
    result_date = models.DateField(_("result given on"), null=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name = _("requested test")
        verbose_name_plural = _("requested tests")

    def __str__(self) -> str:
        return self.get_subject_display()
