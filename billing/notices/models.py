import datetime

from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, Retailer
from contracts.models.holders import holder_field
from contracts.models.requests import Request
from contracts.owners import held, named_in
from core.history import audited
from core.languages import in_this_language
from core.models import Message
from core.personal import ANONYMOUS, aged, personal
from core.wording import long_date

_NO_WORDS = {"ja": [ANONYMOUS]}
_NOBODY = {"name": ANONYMOUS, "postcode": "", "address": "", "email": ""}


@personal(
    held,
    shown="words enclosures",
    plain="detail path",
    replace={"words": _NO_WORDS},
    exported=~Q(sent_date=None, withdrawn=True),
    nearby="words",
)
@personal(
    named_in("request", Q(contract=None)),
    lambda model, scope: held(model, scope) & Q(addressee__isnull=False),
    aged("date", Q(contract=None, request=None)),
    shown="addressee",
    replace={"words": _NO_WORDS, "enclosures": None, "addressee": _NOBODY},
)
@audited(exclude=["holder"])
class Notice(models.Model):
    """A letter to a holder, a former holder, or someone who has no contract.

    It counts only from the day that it was sent or posted.
    """

    class Kind(models.TextChoices):
        REMINDER = "reminder", _("Payment reminder")
        STOP_1 = "stop_notice_1", _("First notice of a supply stop")
        STOP_2 = "stop_notice_2", _("Second notice of a supply stop")
        TERMINATION_1 = "termination_notice_1", _("First notice of termination")
        TERMINATION_2 = "termination_notice_2", _("Second notice of termination")
        DEBIT_FAILED = "debit_failed", _("The direct debit failed")
        CARD_FAILED = "card_failed", _("The card payment failed")
        DEPOSIT_REQUEST = "deposit_request", _("Request for a deposit")
        DEPOSIT_APPLIED = "deposit_applied", _("Your deposit has been applied")
        DEPOSIT_RETURNED = "deposit_returned", _("Return of your deposit")
        TERMS_CHANGE = "terms_change", _("A change to your terms")
        TERMS_CHANGED = "terms_changed", _("Your contract, as changed (Gas Business Act, art. 15)")
        TERMS_WITHDRAWN = "terms_withdrawn", _("A change to your terms is withdrawn")
        REQUEST = "request", _("About your request")
        VISIT = "visit", _("About a visit")
        SURVEY = "survey", _("About your gas appliances")
        LEAFLET = "safety_leaflet", _("Using gas safely")
        OUTAGE = "outage", _("About your gas supply")
        WORKS = "works", _("About your gas works")
        LIMIT = "limit", _("Your usage and your contract")
        COMPENSATION = "compensation", _("About a compensation charge")
        RETURN = "return_invoice", _("Return invoice")
        CORRECTED = "corrected", _("We have corrected your bills")
        CREDIT_LEFT = "credit_left", _("Where should we send your refund?")
        ANSWER = "answer", _("An answer to your enquiry")
        INHERITED = "inherited", _("About the balance that you took over")
        DETAILS = "details_changed", _("Your details have changed")

    # The demands that belong to no case.
    ASKING_AGAIN = Kind.DEBIT_FAILED, Kind.CARD_FAILED, Kind.INHERITED

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="notices", verbose_name=_("contract"), null=True
    )
    holder = holder_field(null=True)
    # These two stand in for a contract: the name, postcode, address and email of an applicant.
    addressee = models.JSONField(null=True)
    retailer = models.ForeignKey(
        Retailer, models.PROTECT, related_name="+", null=True, db_index=False
    )
    request = models.ForeignKey(Request, models.PROTECT, related_name="notices", null=True)
    case = models.ForeignKey("billing.Case", models.PROTECT, related_name="notices", null=True)
    announcement = models.ForeignKey(
        "billing.Announcement", models.PROTECT, related_name="notices", null=True, db_index=False
    )
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    date = models.DateField(_("date"))
    amount = models.PositiveBigIntegerField(_("amount"), default=0)
    # A failure's code.
    detail = models.TextField(blank=True)
    # Of a notice that was worded when it was given: by language, its title and then paragraphs.
    words = models.JSONField(null=True)
    # The words of the contract documents that are printed with it.
    enclosures = models.JSONField(null=True)
    # The portal's page that it leads to.
    path = models.TextField(blank=True, db_default="")
    action_date = models.DateField(_("earliest day"), null=True)
    # Empty when it goes on paper.
    message = models.ForeignKey(Message, models.SET_NULL, related_name="+", null=True)
    printed_at = models.DateTimeField(_("printed at"), null=True)
    sent_date = models.DateField(_("sent on"), null=True)
    # The last day on which it bounced, or came back in the post.
    returned_date = models.DateField(_("came back on"), null=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    seen = models.BooleanField(default=False, db_default=False)
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("notice")
        verbose_name_plural = _("notices")
        constraints = [
            models.UniqueConstraint(
                name="told_once",
                fields=["announcement", "kind", "contract"],
                condition=Q(announcement__isnull=False),
            ),
            models.CheckConstraint(
                name="notice_is_for_someone",
                condition=Q(contract__isnull=False, holder__isnull=False)
                | Q(contract=None, addressee__isnull=False, retailer__isnull=False),
            ),
        ]
        indexes = [
            models.Index(
                name="notice_unsent", fields=["id"], condition=Q(sent_date=None, withdrawn=False)
            )
        ]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {self.title}"

    @property
    def about(self) -> Contract:
        """The contract, for the kinds that always have one."""
        assert self.contract
        return self.contract

    @property
    def left_date(self) -> datetime.date | None:
        """The day on which it went, even if the day's work has not yet put that on record."""
        mailed = self.message and self.message.sent_at
        return self.sent_date or (timezone.localdate(mailed) if mailed else None)

    @property
    def is_a_demand(self) -> bool:
        """It asks for unpaid bills."""
        return bool(self.amount and (self.case_id or self.kind in self.ASKING_AGAIN))

    @property
    def title(self) -> str:
        # `get_kind_display` would translate every kind's label.
        return in_this_language(self.words)[0] if self.words else str(self.Kind(self.kind).label)
