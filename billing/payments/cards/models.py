import uuid

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.payments.choice import CALLED_OFF
from billing.payments.models import Method
from contracts.models import Contract
from core.wording import long_date, yen

DECLINES = {
    "expired_card": _("The card has expired."),
    "authentication_required": _("The card company asked you to confirm the payment."),
    "payment_intent_authentication_failure": _(
        "The card company could not confirm that it was you."
    ),
    CALLED_OFF: _("Nothing was charged, since the amount or the card has changed."),
    "": _("The card was declined."),
}


class CardCharge(models.Model):
    """Stored before Stripe is asked, so that an answer that is lost can be looked up."""

    class Status(models.TextChoices):
        UNKNOWN = "unknown", _("Awaiting the result")
        NEEDS_CUSTOMER = "needs_customer", _("Awaiting the customer's confirmation")
        SUCCEEDED = "succeeded", _("Paid")
        FAILED = "failed", _("Failed")

    OPEN = Status.UNKNOWN, Status.NEEDS_CUSTOMER

    key = models.UUIDField(default=uuid.uuid4, editable=False)
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="card_charges", verbose_name=_("contract")
    )
    method = models.ForeignKey(Method, models.PROTECT, related_name="+", db_index=False)
    bill_ids = ArrayField(models.BigIntegerField())
    date = models.DateField(_("date"))
    amount = models.PositiveBigIntegerField(_("amount"))
    customer_present = models.BooleanField()
    excused = models.BooleanField()
    # The day that we told the card company to take the money.
    confirmed_date = models.DateField(null=True)
    intent_id = models.TextField(_("reference"), blank=True, db_index=True)
    status = models.CharField(_("status"), max_length=14, choices=Status, default=Status.UNKNOWN)
    failure = models.TextField(_("reason"), blank=True)

    class Meta:
        verbose_name = _("card charge")
        verbose_name_plural = _("card charges")
        constraints = [
            models.UniqueConstraint(
                name="one_open_card_charge",
                fields=["contract"],
                condition=Q(status__in=["unknown", "needs_customer"]),
            )
        ]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {yen(self.amount)}"
