from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.books.open_items import Addition
from billing.facts.contract_years import ContractYear
from billing.rating.compensation import Charged
from billing.rating.steps import Step, unpack
from contracts.models import Contract
from contracts.owners import dated
from core.history import audited
from core.personal import personal
from core.wording import year_month

KINDS = {
    Charged.HOURS.value: _("Shortfall against the hourly maximum's multiple"),
    Charged.LOAD.value: _("Shortfall in the annual load factor"),
    Charged.TAKE.value: _("Shortfall in the take-or-pay volume"),
    Charged.PEAK.value: _("Excess over the hourly maximum"),
    Charged.DAY.value: _("Excess over the daytime volume"),
    Charged.PEAK_AGAIN.value: _("Hourly excess, worked out again"),
    Charged.DAY_AGAIN.value: _("Daytime excess, worked out again"),
    Charged.ENDING.value: _("Ending in mid-term"),
    Charged.CHANGE.value: _("Lowering the volumes in mid-term"),
    Charged.MAIN_PIPE.value: _("Our share of the new main"),
}


@personal(dated("month"), withheld="reason", plain="clause working", nearby="reason")
@audited(inserts=True)
class Compensation(models.Model):
    """A proposal follows the data until it is decided."""

    year = models.ForeignKey(
        ContractYear,
        models.CASCADE,
        related_name="compensations",
        verbose_name=_("contract year"),
        db_index=False,
    )
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="compensations", verbose_name=_("contract")
    )
    kind = models.CharField(_("kind"), max_length=10, choices=KINDS)
    month = models.DateField(_("month"))
    # Both are negative for money that goes back.
    proposed = models.BigIntegerField(_("proposed amount"))
    amount = models.BigIntegerField(_("decided amount"), null=True)
    clause = models.TextField()
    working = models.TextField()
    decided_date = models.DateField(_("decided on"), null=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("by"),
        null=True,
        db_index=False,
    )
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    addition = models.OneToOneField(Addition, models.PROTECT, related_name="+", null=True)

    class Meta:
        verbose_name = _("Compensation charge")
        verbose_name_plural = _("compensation charges")
        constraints = [
            models.UniqueConstraint(
                name="one_proposal",
                fields=["year", "kind", "month"],
                condition=models.Q(decided_date=None),
            )
        ]

    def __str__(self) -> str:
        return f"{year_month(self.month)} {self.get_kind_display()}"

    @property
    def steps(self) -> list[Step]:
        return unpack(self.working, [self.clause])
