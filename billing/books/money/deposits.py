from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from contracts.models.holders import holder_field
from contracts.owners import held
from core.db import append_only
from core.history import audited
from core.personal import ALL_ROWS, impersonal, personal
from core.wording import yen


@personal(held, shown="guarantor", withheld="reason", exported=ALL_ROWS, nearby="reason")
@audited(inserts=True, exclude=["holder"])
class Deposit(models.Model):
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="deposits", verbose_name=_("contract")
    )
    holder = holder_field()
    amount = models.PositiveBigIntegerField(_("amount asked for"))
    guarantor = models.CharField(_("guarantor"), max_length=200, blank=True)
    asked_date = models.DateField(_("asked on"))
    closed_date = models.DateField(_("returned on"), null=True)
    reason = models.CharField(_("reason"), max_length=200)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )

    class Meta:
        verbose_name = _("deposit")
        verbose_name_plural = _("deposits")
        constraints = [
            models.UniqueConstraint(
                name="one_open_deposit", fields=["contract"], condition=Q(closed_date=None)
            )
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {yen(self.amount)}"

    @property
    def held(self) -> int:
        return sum(movement.amount for movement in self.movements.all())

    @property
    def lacking(self) -> int:
        return 0 if self.guarantor or self.closed_date else max(self.amount - self.held, 0)


@impersonal()
class Movement(models.Model):
    class Kind(models.TextChoices):
        RECEIVED = "received", _("Received")
        INTEREST = "interest", _("Interest")
        APPLIED = "applied", _("Applied to bills")
        RETURNED = "returned", _("Returned")

    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="movements")
    kind = models.CharField(max_length=8, choices=Kind)
    date = models.DateField()
    amount = models.BigIntegerField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {yen(self.amount)}"
