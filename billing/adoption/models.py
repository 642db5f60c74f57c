from django.db import models
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.db import append_only
from core.personal import impersonal
from core.wording import yen


@impersonal()
class Opening(models.Model):
    """A balance that was brought in. It became a bill, a payment or a deposit."""

    class Kind(models.TextChoices):
        DEBT = "debt", _("Unpaid bills")
        CREDIT = "credit", _("Customers' credit")
        DEPOSIT = "deposit", _("Deposits held")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=7, choices=Kind)
    date = models.DateField()
    amount = models.PositiveBigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_opening", fields=["contract", "kind", "date"])
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {yen(self.amount)}"
