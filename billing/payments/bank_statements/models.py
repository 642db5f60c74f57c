from enum import StrEnum

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from billing.books.money.payments import Payment
from billing.payments.bank_statements.entries import Movement
from contracts.models import Contract, Retailer
from contracts.models.holders import holder_field
from contracts.owners import held
from core.history import audited
from core.personal import ALL_ROWS, aged, personal, through
from core.wording import long_date, yen


class Doubt(StrEnum):
    """Why a line of money in was put before staff."""

    # Another file has a line much like it.
    TWIN = "twin"
    # A payment much like it came by another route.
    ENTERED = "entered"
    DEPOSIT = "deposit"
    # It was set aside, and may yet be a customer's.
    NAMED = "named"
    # Only its amount says that it settles a debit file.
    TOTAL = "total"


@personal(
    through("payment"),
    aged("date"),
    shown="payer memo message",
    plain="account movement references doubt",
    exported=ALL_ROWS,
    accounts="account",
    nearby="payer memo message",
)
@audited(exclude=["payer", "memo", "message", "doubt"])
class StatementLine(models.Model):
    """One line of a bank statement, kept with what became of it."""

    class Outcome(models.TextChoices):
        BY_NUMBER = "by_number", _("Matched by its number")
        BY_MEMORY = "by_memory", _("Matched by a remembered name")
        BY_NAME = "by_name", _("Matched by name and amount")
        BY_STAFF = "by_staff", _("Matched by staff")
        SUSPENSE = "suspense", _("Put in suspense")
        ENTERED = "entered", _("Already entered as a payment")
        OURS = "ours", _("Our own money or a settlement")
        OTHER = "other", _("Not a payment for gas")
        WITHDRAWAL = "withdrawal", _("Money out")
        CANCELLED = "cancelled", _("Cancelled by the bank")
        CANCELLATION = "cancellation", _("The bank's cancellation")

    # Money came in, and was taken for nobody's payment.
    SET_ASIDE = Outcome.OURS, Outcome.OTHER

    retailer = models.ForeignKey(
        Retailer,
        models.PROTECT,
        related_name="+",
        verbose_name=_("retailer"),
        null=True,
        db_index=False,
    )
    account = models.CharField(_("our account"), max_length=20, blank=True)
    date = models.DateField(_("date"), db_index=True)
    value_date = models.DateField(_("paid on"))
    movement = models.CharField(max_length=4)
    amount = models.PositiveBigIntegerField(_("amount"))
    payer = models.TextField(_("payer"), blank=True)
    memo = models.TextField(_("the bank's words"), blank=True)
    message = models.TextField(_("the payer's code or message"), blank=True)
    # Its number in each layout that it has come in.
    references = models.JSONField(default=dict)
    outcome = models.CharField(_("outcome"), max_length=12, choices=Outcome)
    payment = models.ForeignKey(
        Payment, models.PROTECT, related_name="+", verbose_name=_("payment"), null=True
    )
    cancels = models.OneToOneField(
        "self", models.PROTECT, related_name="+", verbose_name=_("cancels"), null=True
    )
    needs_check = models.BooleanField(_("to be checked"), default=False)
    doubt = models.CharField(max_length=7, blank=True)
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("statement line")
        verbose_name_plural = _("bank statements")
        indexes = [models.Index(name="line_to_check", fields=["id"], condition=Q(needs_check=True))]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {yen(self.amount)}"

    def put_to_staff(self, doubt: Doubt) -> None:
        self.needs_check, self.doubt = True, self.doubt or doubt

    @property
    def can_be_taken(self) -> bool:
        """Money came in, and no payment has been made of it."""
        if self.outcome == self.Outcome.CANCELLATION:
            return self.movement == Movement.MENDED and self.cancels_id is None
        return self.outcome in (*self.SET_ASIDE, self.Outcome.ENTERED)

    @property
    def is_a_payment(self) -> bool:
        """One that was made of this line, and that the bank has not cancelled."""
        left = *self.SET_ASIDE, self.Outcome.ENTERED, self.Outcome.CANCELLED
        return self.payment_id is not None and self.outcome not in left


# A name with no payment left came with a transfer that was someone else's.
_PAID_UNDER_IT = models.Q(
    contract__payments__holder=models.F("holder"),
    contract__payments__payer=models.F("name"),
    contract__payments__reversed_date=None,
)


@personal(
    held,
    aged("forgotten_date"),
    shown="name",
    withheld="key",
    exported=_PAID_UNDER_IT,
    nearby="name key",
)
@audited(inserts=True, exclude=["holder"])
class PayerName(models.Model):
    """A name that staff have recognised: as one holder's, or with no holder as our own money."""

    name = models.TextField(_("payer"))
    key = models.TextField(db_index=True)
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="+", verbose_name=_("contract"), null=True
    )
    holder = holder_field(null=True)
    forgotten_date = models.DateField(_("forgotten on"), null=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("remembered payer")
        verbose_name_plural = _("remembered payers")

    def __str__(self) -> str:
        return self.name
