from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from contracts.models import Contract
from contracts.models.holders import holder_field
from contracts.owners import held
from core.history import audited
from core.personal import ALL_ROWS, aged, personal


@personal(
    aged("created_at__date"),
    withheld="file",
    plain="name source fuel_prices totals problem",
    anywhere="name problem",
)
class WhatIf(models.Model):
    """Asked for in the admin, and worked out by a worker."""

    name = models.CharField(_("name of the trial"), max_length=200)
    first_month = models.DateField(_("First month"))
    source = models.TextField(blank=True)
    fuel_prices = models.JSONField(default=dict)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by")
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())
    finished_at = models.DateTimeField(_("Finished"), null=True)
    totals = models.JSONField(null=True)
    # A row for each contract, as gzipped CSV.
    file = models.BinaryField(null=True)
    problem = models.TextField(_("Problem"), blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("what-if prices")

    def __str__(self) -> str:
        return self.name


@personal(held, shown="question answer", exported=ALL_ROWS, nearby="question answer")
@audited(exclude=["holder"])
class Enquiry(models.Model):
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="enquiries", verbose_name=_("contract")
    )
    holder = holder_field()
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="enquiries", verbose_name=_("bill"))
    question = models.TextField(_("question"))
    answer = models.TextField(_("answer"), blank=True)
    answered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("by"),
        null=True,
        db_index=False,
    )
    answered_date = models.DateField(_("answered on"), null=True)
    created_at = models.DateTimeField(_("received at"), db_default=Now())

    class Meta:
        verbose_name = _("enquiry")
        verbose_name_plural = _("enquiries")
        ordering = ["pk"]

    def __str__(self) -> str:
        return Truncator(self.question).chars(40)
