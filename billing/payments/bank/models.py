from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from billing.bills.models import Bill
from billing.payments.bank.accounts import BankAccount
from billing.payments.bank.zengin import Sender
from billing.payments.models import Method
from contracts.models import Contract, Retailer
from core.audit import audited
from core.wording import long_date

CANCELLED = "-"
FAILURES = {
    "1": _("There was not enough money in the account."),
    "2": _("The bank has no such account."),
    "3": _("The account holder stopped the debit."),
    "4": _("The bank has no mandate for the debit."),
    "8": _("We stopped the debit ourselves."),
    "9": _("The bank could not collect it."),
}


@audited(inserts=True)
class BankSettings(models.Model):
    retailer = models.OneToOneField(
        Retailer, models.PROTECT, related_name="bank", verbose_name=_("retailer")
    )
    sender_code = models.CharField(
        _("sender's code"),
        max_length=10,
        unique=True,
        validators=[RegexValidator(r"^[0-9]{10}\Z")],
        help_text=_("The ten digits that the bank gave you."),
    )
    account = models.JSONField(editable=False)
    line_ends = models.BooleanField(_("end each record with CR+LF"), default=True)
    end_mark = models.BooleanField(_("end the file with 0x1A"), default=False)
    failures_only = models.BooleanField(_("the bank returns only the failures"), default=False)
    postal_middle_digits = models.BooleanField(
        _("write ゆうちょ's branch as the middle of its 記号"),
        default=True,
        help_text=_("Confirm this with the collecting bank."),
    )

    class Meta:
        verbose_name = verbose_name_plural = _("bank settings")

    def __str__(self) -> str:
        return str(self.retailer)

    @property
    def sender(self) -> Sender:
        options = self.line_ends, self.end_mark, self.postal_middle_digits
        return Sender(self.sender_code, BankAccount(**self.account), *options)


@audited(exclude=["content"])
class Batch(models.Model):
    """One file for the bank, kept byte for byte."""

    class Kind(models.TextChoices):
        DEBIT = "91", _("Direct debit")
        REFUND = "21", _("Refund")

    class Status(models.TextChoices):
        LIVE = "live", _("Awaiting the result")
        DONE = "done", _("Finished")
        CANCELLED = "cancelled", _("Cancelled")

    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", verbose_name=_("retailer")
    )
    kind = models.CharField(_("kind"), max_length=2, choices=Kind)
    date = models.DateField(_("transfer date"))
    written_date = models.DateField(null=True)
    status = models.CharField(_("status"), max_length=9, choices=Status, default=Status.LIVE)
    count = models.PositiveIntegerField(_("records"), default=0)
    total = models.PositiveBigIntegerField(_("amount"), default=0)
    failed = models.PositiveIntegerField(_("failures"), null=True)
    content = models.BinaryField()
    result_digest = models.CharField(max_length=64, blank=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("bank file")
        verbose_name_plural = _("bank files")
        constraints = [
            # A result names its request only by sender and day.
            models.UniqueConstraint(
                name="one_debit_a_day",
                fields=["retailer", "date"],
                condition=Q(kind="91") & ~Q(status="cancelled"),
            )
        ]

    def __str__(self) -> str:
        return f"{self.retailer} {self.get_kind_display()} {long_date(self.date)}"


class DebitItem(models.Model):
    """One bill in one request. A contract's bills go to the bank as one record."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="items")
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="+", db_index=False)
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="+")
    method = models.ForeignKey(Method, models.PROTECT, related_name="+", db_index=False)
    amount = models.PositiveBigIntegerField()
    excused = models.BooleanField()
    # The bank's code, once it has answered.
    result = models.CharField(max_length=1, null=True)  # noqa: DJ001

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_live_debit", fields=["contract", "bill"], condition=Q(result=None)
            )
        ]

    def __str__(self) -> str:
        return f"{self.batch_id} {self.bill_id}"


def failure_of(code: str) -> str:
    return str(FAILURES.get(code, _("The bank's answer was not clear. We are checking it.")))
