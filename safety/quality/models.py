from django.db import models
from django.utils.translation import gettext_lazy as _

from contracts.models import Retailer
from core.history import audited
from core.personal import impersonal
from core.wording import year_month


@impersonal("plan gases")
@audited(inserts=True)
class GasSample(models.Model):
    """A month's measurements in one plan's area."""

    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    plan = models.SlugField(_("plan"), db_index=False)
    month = models.DateField(_("month"))
    mean_heat = models.DecimalField(_("mean heat, MJ"), max_digits=8, decimal_places=5)
    lowest_heat = models.DecimalField(_("lowest heat, MJ"), max_digits=8, decimal_places=5)
    lowest_kpa = models.DecimalField(_("lowest pressure, kPa"), max_digits=6, decimal_places=3)
    highest_kpa = models.DecimalField(_("highest pressure, kPa"), max_digits=6, decimal_places=3)
    gravity = models.DecimalField(_("density relative to air"), max_digits=5, decimal_places=4)
    # Per cent by volume, as decimal text.
    gases = models.JSONField()

    class Meta:
        verbose_name = verbose_name_plural = _("gas quality")
        ordering = ["-month", "plan"]
        constraints = [models.UniqueConstraint(name="one_sample", fields=["plan", "month"])]

    def __str__(self) -> str:
        return year_month(self.month)
