import uuid
from typing import Self

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from billing.books.money.payments import Method
from contracts.models import Contract
from contracts.owners import dated
from core.history import audited
from core.personal import aged, impersonal, personal
from core.wording import long_date, yen

# The failure of a charge that we called off ourselves. It counts as no try.
CALLED_OFF = "called_off"

# Reasons of our own, beside Stripe's codes.
PLEASE_CONFIRM, NOT_CONFIRMED = "please_confirm", "not_confirmed"
DECLINES = {
    PLEASE_CONFIRM: _(
        "The card company needs to confirm that it is you. Within three days, please sign in and"
        " pay by card on the payments page."
    ),
    NOT_CONFIRMED: _("The payment was not confirmed in time, so nothing was charged."),
    "expired_card": _("The card has expired."),
    "authentication_required": _("The card company asked you to confirm the payment."),
    "payment_intent_authentication_failure": _(
        "The card company could not confirm that it was you."
    ),
    CALLED_OFF: _("Nothing was charged, since the amount or the card has changed."),
    "": _("The card was declined."),
}


@impersonal("key intent_id failure")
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
    # We go on with it after the customer has left the page, so they must be told how it ends.
    is_unattended = models.BooleanField(default=False, db_default=False)
    excused = models.BooleanField()
    # The day that we told the card company to take the money.
    confirmed_date = models.DateField(null=True)
    # The day that we learned that it was paid or had failed.
    decided_date = models.DateField(null=True)
    # Its payment counts from its settlement, and Stripe has yet to give that day.
    awaits_settlement = models.BooleanField(default=False, db_default=False)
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


class CardDifferenceQuerySet(models.QuerySet["CardDifference"]):
    def waiting(self) -> Self:
        return self.filter(closed_date=None)


@personal(
    dated("date"),
    aged("date", Q(contract=None)),
    withheld="reason",
    plain="reference",
    anywhere="reason",
)
@audited()
class CardDifference(models.Model):
    """Something that happened at Stripe and not through Tanebi, for staff to look at."""

    class Kind(models.TextChoices):
        UNKNOWN = "unknown", _("Stripe does not know this charge or its card")
        MISMATCH = "mismatch", _("Stripe's amount or result differs from the books")
        RECOVERED = "recovered", _("A charge that the books lacked was recorded")
        OWNERLESS = "ownerless", _("A charge to a card that the books lack")
        NOT_OURS = "not_ours", _("A payment that Tanebi did not ask for")
        REFUND_FAILED = "refund_failed", _("A refund did not reach the card")
        REFUNDED = "refunded", _("A refund that the books lacked was recorded")
        DISPUTED = "disputed", _("The cardholder disputes a payment")
        DISPUTE_LOST = "dispute_lost", _("A dispute was lost")
        NOT_RECORDED = "not_recorded", _("Money went back to a card, and is not in the books")

    kind = models.CharField(_("kind"), max_length=13, choices=Kind)
    # Stripe's id for the payment, refund or dispute, or our key for one that never got there.
    reference = models.TextField(_("reference"))
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="+", verbose_name=_("contract"), null=True
    )
    charge = models.ForeignKey(
        CardCharge, models.PROTECT, related_name="+", verbose_name=_("card charge"), null=True
    )
    amount = models.PositiveBigIntegerField(_("amount"))
    date = models.DateField(_("date"))
    respond_date = models.DateField(_("respond by"), null=True)
    closed_date = models.DateField(_("dealt with on"), null=True)
    # Empty for one that ended by itself.
    closed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    objects = CardDifferenceQuerySet.as_manager()

    class Meta:
        verbose_name = _("card difference")
        verbose_name_plural = _("card differences")
        constraints = [
            models.UniqueConstraint(name="one_card_difference", fields=["reference", "kind"])
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {yen(self.amount)}"


@impersonal()
class CardReconciliation(models.Model):
    """The next one starts where the last complete one ended, also in a restored backup."""

    date = models.DateField(_("date"))
    since_date = models.DateField(_("since"))
    is_complete = models.BooleanField(default=False)
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("card reconciliation")
        verbose_name_plural = _("card reconciliations")

    def __str__(self) -> str:
        return long_date(self.date)
