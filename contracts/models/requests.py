from uuid import uuid4

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models.contracts import OPENINGS, Contract
from contracts.models.customers import Customer
from contracts.models.retailers import Retailer
from contracts.owners import named_in
from contracts.terms.contracting import Choice
from core.db import append_only
from core.personal import ANONYMOUS, aged, personal, through


class Kind(models.TextChoices):
    START = "start", _("Application for gas")
    NAME_CHANGE = "name_change", _("Name change")
    PLAN_CHANGE = "plan_change", _("Change of plan or discount")
    LAPSE = "lapse", _("Conditions no longer met")
    CHECK_REFUSED = "check_refused", _("Installation check refused")
    ONE_STATEMENT = "one_statement", _("One statement for several sites")
    MOVE_OUT = "move_out", _("Notice of moving out")
    DEPARTURE = "departure", _("Evident departure")
    SWITCH_OUT = "switch_out", _("Switch away")
    TERMINATION = "termination", _("Termination by the retailer")
    EXCLUSION = "exclusion", _("Termination for ties to anti-social forces")


class State(models.TextChoices):
    UNVERIFIED = "unverified", _("Waiting for the mail address to be confirmed")
    WAITING = "waiting", _("Under review")
    ACCEPTED = "accepted", _("Accepted and arranged")
    DONE = "done", _("Completed")
    REFUSED = "refused", _("Not accepted")
    WITHDRAWN = "withdrawn", _("Request withdrawn")
    COOLED_OFF = "cooled_off", _("Cancelled by cooling-off")


class Channel(models.TextChoices):
    WEB = "web", _("Online")
    OFFICE = "office", _("By the customer's call or visit")
    DOOR_SALE = "door_sale", _("Door-to-door sale")
    PHONE_SALE = "phone_sale", _("Telephone sale")
    OPERATOR = "operator", _("Through the network operator")


class Payment(models.TextChoices):
    DEBIT = "debit", _("Direct debit")
    CARD = "card", _("Credit card")
    SLIP = "slip", _("Payment slip")


ENDINGS = Kind.MOVE_OUT, Kind.DEPARTURE, Kind.SWITCH_OUT, Kind.TERMINATION, Kind.EXCLUSION
PLAN_KINDS = Kind.PLAN_CHANGE, Kind.LAPSE, Kind.CHECK_REFUSED
# Made for someone who is not yet the contract's holder.
OF_NEWCOMERS = Kind.START, Kind.NAME_CHANGE
ASKED_BY_CUSTOMERS = *OF_NEWCOMERS, Kind.PLAN_CHANGE, Kind.LAPSE, Kind.ONE_STATEMENT, Kind.MOVE_OUT
OPEN = State.UNVERIFIED, State.WAITING, State.ACCEPTED
# What staff have begun by themselves stays theirs until it is decided.
SHOWN_TO_CUSTOMERS = Q(kind__in=ASKED_BY_CUSTOMERS) | Q(state__in=(State.ACCEPTED, State.DONE))


@personal(
    through("customer"),
    aged("received_date", Q(customer=None)),
    shown="note postcode address mail_postcode mail_address bank_account guarantor",
    withheld="digest",
    plain="supply_point plan discount conditions",
    internal="key",
    exported=SHOWN_TO_CUSTOMERS & ~Q(kind=Kind.NAME_CHANGE),
    accounts="bank_account",
    nearby="note",
)
# In a name change these are the newcomer's, and the rest is the earlier holder's.
@personal(
    named_in("pk"),
    shown="name kana email phone",
    replace={"name": ANONYMOUS, "login": None},
    known_by="name kana email phone",
)
class Request(models.Model):
    kind = models.CharField(_("kind"), max_length=13, choices=Kind)
    state = models.CharField(_("status"), max_length=10, choices=State)
    channel = models.CharField(_("how it came"), max_length=10, choices=Channel)
    # From the form, so that sending it twice makes one request.
    key = models.UUIDField(unique=True, default=uuid4)
    digest = models.CharField(max_length=64)
    retailer = models.ForeignKey(Retailer, models.PROTECT, verbose_name=_("retailer"))
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="requests", verbose_name=_("contract"), null=True
    )
    # Whose request it is. For a name change, the earlier holder.
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="requests", verbose_name=_("customer"), null=True
    )
    # The login that gets the new contract.
    login = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, related_name="+", null=True
    )
    # The move-out that came on the same form.
    leaving = models.ForeignKey("self", models.PROTECT, related_name="+", null=True, db_index=False)
    received_date = models.DateField(_("received on"))
    # The wished-for day, or the day of the cause: a lapse, or the loss of a contract.
    date = models.DateField(_("day given"), null=True)
    effective_date = models.DateField(_("takes effect on"), null=True)
    note = models.CharField(_("note"), max_length=200, blank=True)

    name = models.CharField(_("name"), max_length=100, blank=True)
    kana = models.CharField(_("name in kana"), max_length=100, blank=True)
    email = models.EmailField(_("mail address"), blank=True)
    phone = models.CharField(_("telephone"), max_length=20, blank=True)
    # The place of use. For a move-out or a name change, where to send the leaver's post.
    postcode = models.CharField(_("postcode"), max_length=7, blank=True)
    address = models.CharField(_("address"), max_length=200, blank=True)
    # Where an applicant's post goes until supply starts.
    mail_postcode = models.CharField(
        _("postcode for post"), max_length=7, blank=True, default="", db_default=""
    )
    mail_address = models.CharField(
        _("Address until you move in"), max_length=200, blank=True, default="", db_default=""
    )
    supply_point = models.CharField(_("supply point number"), max_length=17, blank=True)
    opens = models.CharField(_("how it begins"), max_length=16, choices=OPENINGS, blank=True)
    plan = models.SlugField(_("plan"), blank=True, db_index=False)
    discount = models.SlugField(_("discount"), blank=True, db_index=False)
    # Those declared to be met. For a lapse, those that no longer are.
    conditions = ArrayField(models.SlugField(), default=list)
    monthly_usage = models.PositiveIntegerField(_("Expected usage in a month, m³"), null=True)
    payment = models.CharField(_("payment method"), max_length=5, choices=Payment, blank=True)
    bank_account = models.JSONField(null=True)
    wants_paper = models.BooleanField(_("paper bills"), default=False)
    electronic_documents = models.BooleanField(_("consent to electronic documents"), default=False)
    no_anti_social_ties = models.BooleanField(_("declaration on anti-social forces"), default=False)
    for_business = models.BooleanField(_("for a business"), default=False)
    # Cooling-off counts from the first document that the customer received.
    delivered_date = models.DateField(_("documents received on"), null=True)
    deposit = models.PositiveBigIntegerField(_("deposit asked for"), default=0)
    deposit_date = models.DateField(_("deposit received on"), null=True)
    guarantor = models.CharField(_("guarantor"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("request")
        verbose_name_plural = _("applications and requests")
        indexes = [models.Index(name="request_open", fields=["state"], condition=Q(state__in=OPEN))]
        constraints = [
            models.UniqueConstraint(
                name="one_ending",
                fields=["contract"],
                condition=Q(kind__in=ENDINGS, state=State.ACCEPTED),
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    @property
    def number(self) -> str:
        return f"R{self.pk:07}"

    @property
    def choice(self) -> Choice:
        return Choice(self.plan, self.discount)

    @property
    def about(self) -> Contract:
        """The contract, for the kinds and states that always have one."""
        assert self.contract
        return self.contract

    # Its released name. Everywhere else, a holder is a person.
    holder = about

    @property
    def is_passed_on(self) -> bool:
        """Whether its contract now belongs to someone other than the customer who asked."""
        return bool(self.contract and self.contract.customer_id != self.customer_id)

    @property
    def plan_code(self) -> str:
        """The plan whose terms govern the request."""
        return self.plan or self.about.plan

    @property
    def place(self) -> str:
        return self.address if self.kind == Kind.START else self.about.premises.address

    @property
    def newcomers_address(self) -> tuple[str, str]:
        """The postcode and address for post to an applicant or a new holder."""
        if self.kind != Kind.START:
            return self.about.premises.postcode, self.about.premises.address
        if self.mail_address:
            return self.mail_postcode, self.mail_address
        return self.postcode, self.address


@personal(through("request"), withheld="reason", nearby="reason")
class Step(models.Model):
    """Who moved a request, when and why."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="steps")
    state = models.CharField(max_length=10, choices=State)
    # Empty for an applicant with no login, and for the day's work.
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", null=True, db_index=False
    )
    reason = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(db_default=Now())

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.get_state_display()


@personal(named_in("request"), shown="content words", deleted=True)
class Document(models.Model):
    """A statutory document, kept as it was given."""

    class Kind(models.TextChoices):
        BEFORE = "before", _("Important matters, before the contract (Gas Business Act, art. 14)")
        AFTER = "after", _("Your contract, as made (Gas Business Act, art. 15)")

    request = models.ForeignKey(Request, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=6, choices=Kind)
    date = models.DateField()
    content = models.BinaryField()
    # What it says, so that it can be printed with a letter. Database 1 kept only the PDF.
    words = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()
