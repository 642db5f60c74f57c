from datetime import date

from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, Premises
from core.history import audited
from core.personal import ALL_ROWS, impersonal, personal, through


@personal(
    through("contract"),
    plain="maker model location",
    exported=ALL_ROWS,
    nearby="maker model location",
)
@audited(inserts=True)
class Appliance(models.Model):
    class Kind(models.TextChoices):
        COOKER = "cooker", _("Cooker or oven")
        SEALED_HEATER = "sealed_heater", _("Outdoor, sealed or self-protecting water heater")
        SMALL_HEATER = "small_heater", _("Small indoor water heater, without full safety devices")
        FLUED_HEATER = "flued_heater", _("Indoor flued water heater")
        BATH_INSIDE = "bath_inside", _("Natural-draught bath heater in the bathroom")
        BATH = "bath", _("Other bath heater")
        MESH_STOVE = "mesh_stove", _("Mesh stove without a safety shut-off")
        ROOM_HEATER = "room_heater", _("Other room heater")
        SPECIAL = "special", _("Industrial dryer, furnace or boiler")
        BOOSTER = "booster", _("Pressure booster")
        OTHER = "other", _("Other appliance")

    class Approval(models.TextChoices):
        NOT_NEEDED = "", _("No approval needed")
        ASKED = "asked", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Not approved")

    class Intent(models.TextChoices):
        FIT = "fit", _("Fitting it")
        USE = "use", _("Starting to use it")
        REMOVE = "remove", _("Removing it")

    NEED_APPROVAL = Kind.SPECIAL, Kind.BOOSTER

    premises = models.ForeignKey(Premises, models.PROTECT, related_name="appliances")
    # The occupant at its last survey. Nobody else is shown it.
    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="appliances", verbose_name=_("contract")
    )
    kind = models.CharField(_("kind"), max_length=13, choices=Kind)
    maker = models.CharField(_("maker or importer"), max_length=100)
    model = models.CharField(_("model"), max_length=100)
    made_month = models.DateField(_("month made"), null=True, blank=True)
    location = models.CharField(_("where it is"), max_length=50, blank=True)
    approval = models.CharField(_("approval"), max_length=8, choices=Approval, default="")
    # What the approval is for.
    intent = models.CharField(
        _("what is to be done"),
        max_length=6,
        choices=Intent,
        default=Intent.FIT.value,
        db_default=Intent.FIT.value,
    )
    added_date = models.DateField(_("registered on"))
    removed_date = models.DateField(_("removed on"), null=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        verbose_name = _("appliance")
        verbose_name_plural = _("appliances")
        ordering = ["pk"]
        indexes = [
            models.Index(name="appliance_asked", fields=["id"], condition=Q(approval="asked"))
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.maker} {self.model}"

    @property
    def is_only_proposed(self) -> bool:
        unapproved = self.Approval.ASKED, self.Approval.REFUSED
        return self.intent == self.Intent.FIT and self.approval in unapproved

    def was_there_on(self, day: date) -> bool:
        return not self.is_only_proposed and self.added_date <= day < (
            self.removed_date or date.max
        )


@impersonal()
@audited()
class Finding(models.Model):
    class Fault(models.TextChoices):
        FLUE = "flue", _("The flue is damaged, blocked or wrongly fitted")
        AIR = "air", _("There is too little fresh air")
        BURNING = "burning", _("It does not burn properly")
        WRONG_GAS = "wrong_gas", _("It is made for another gas")
        CONNECTION = "connection", _("Its hose or connection is unsafe")

    appliance = models.ForeignKey(
        Appliance, models.PROTECT, related_name="findings", verbose_name=_("appliance")
    )
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="findings", verbose_name=_("contract")
    )
    fault = models.CharField(_("fault found"), max_length=10, choices=Fault)
    banned = models.BooleanField(_("use is forbidden"), default=False)
    found_date = models.DateField(_("found on"))
    told_date = models.DateField(_("last told on"))
    reported_date = models.DateField(_("customer reported it mended on"), null=True)
    resurvey_date = models.DateField(_("re-surveyed on"), null=True)
    mended_date = models.DateField(_("seen mended or gone on"), null=True)

    class Meta:
        verbose_name = _("finding")
        verbose_name_plural = _("appliances to mend")
        constraints = [
            models.UniqueConstraint(
                name="one_open_finding", fields=["appliance"], condition=Q(mended_date=None)
            )
        ]

    def __str__(self) -> str:
        return self.get_fault_display()

    def was_open_on(self, day: date) -> bool:
        return self.found_date <= day < (self.mended_date or date.max)
