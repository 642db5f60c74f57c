from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from contracts.models import Contract
from contracts.models.holders import holder_field
from contracts.owners import held
from core.audit import audited
from core.personal import ALL_ROWS, personal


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
