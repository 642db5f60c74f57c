from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from billing.books.bills import Bill
from contracts.models import Contract
from core.personal import impersonal


@impersonal()
class OpenItem(models.Model):
    """What is unpaid of one bill, or, when negative, a customer's credit.

    It only saves working the account out again: `verify` checks it against the books.
    """

    # No foreign keys: neither row can be deleted, and this table turns over every month.
    contract = models.ForeignKey(
        Contract, models.DO_NOTHING, related_name="open_items", db_constraint=False
    )
    # Empty for a credit, and for a refund whose payments were all later reversed.
    bill = models.ForeignKey(
        Bill, models.DO_NOTHING, related_name="+", null=True, db_constraint=False, db_index=False
    )
    amount = models.BigIntegerField(_("unpaid"))
    obligation_date = models.DateField(null=True)
    due_date = models.DateField(_("due date"), null=True, db_index=True)
    # The last day on which it can be paid with no late amount.
    free_date = models.DateField(null=True)
    # The first day on which it is a ground for stopping supply or ending the contract.
    ground_date = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.contract_id} {self.amount}"


@impersonal("clause working")
class Addition(models.Model):
    """A late amount or a fee, waiting for a bill or carried by one."""

    class Kind(models.TextChoices):
        INTEREST = "interest", _("Late interest")
        SURCHARGE = "surcharge", _("Late surcharge")
        SLIP_FEE = "slip_fee", _("Fee for a new payment slip")
        AGENCY_FEE = "agency_fee", _("Collection agency's fee")
        READING_FEE = "reading_fee", _("Fee for reading the meter at a switch")
        PAPER_FEE = "paper_fee", _("Fee for a paper bill")
        TEST_FEE = "test_fee", _("Fee for a requested test")
        COMPENSATION = "compensation", _("Compensation charge")
        OPENING = "opening", _("Unpaid from our earlier system")
        RECLAIMED = "reclaimed", _("Money that we refunded or credited in error")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="additions")
    kind = models.CharField(max_length=12, choices=Kind)
    date = models.DateField()
    # The end of the period that was paid late. Unlike a bill's id, it outlasts a correction.
    period_end = models.DateField(null=True)
    amount = models.PositiveBigIntegerField()
    # Given back after it was billed.
    reduced = models.PositiveBigIntegerField(default=0)
    clause = models.TextField()
    working = models.TextField()
    bill = models.ForeignKey(Bill, models.PROTECT, related_name="+", null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(name="addition_reduced", condition=Q(reduced__lte=F("amount")))
        ]

    def __str__(self) -> str:
        return self.get_kind_display()
