from datetime import date

import pgtrigger
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import RangeOperators
from django.db import models
from django.db.models import Case, F, Func, Q, Value, When
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce, Greatest
from django.utils.translation import gettext_lazy as _

from contracts.models.customers import Customer
from contracts.models.holders import Holder
from contracts.models.premises import District, Meter, Premises
from contracts.terms.contracting import Choice
from contracts.terms.events import Opens
from core.db import FigureField, not_negative
from core.history import audited
from core.personal import ALL_ROWS, personal, through

OPENINGS = {
    Opens.REGULAR.value: _("Continuing supply"),
    Opens.MOVE_IN.value: _("Move-in"),
    Opens.SWITCH_IN.value: _("Switch to us"),
    Opens.SWITCH_IN_AGREED.value: _("Switch on an agreed day"),
    Opens.NO_CONTRACT.value: _("After supply with no contract"),
    Opens.RESUME.value: _("Resumption"),
}

# For any model with a `holder`: the records of whoever holds their contract now.
SINCE_NAME_CHANGE = Q(holder__until_date=None)

_FIRST_HOLDER = """
INSERT INTO contracts_holder (contract_id, customer_id) SELECT id, customer_id FROM added;
RETURN NULL;
"""
_SAME_CUSTOMER = """
UPDATE contracts_holder SET customer_id = NEW.customer_id
WHERE contract_id = NEW.id AND until_date IS NULL AND customer_id <> NEW.customer_id;
RETURN NULL;
"""


def _occupancy() -> Func:
    """A rectangle that is one premises wide, and as high as the contract is long.

    Its height is in half days: an end takes the morning and a move-in the afternoon, so they can
    share. An index on the premises and a range would take twice as long to write, and the planner
    would choose it, wrongly, to look up a premises.
    """
    afternoon = Case(When(opens=Opens.MOVE_IN.value, then=1), default=0)
    first = _half_days(F("start_date")) + afternoon
    last = Greatest(first, _half_days(Coalesce("end_date", Value(date.max))))
    corners = _shape("point", F("premises"), first), _shape("point", F("premises") + 0.5, last)
    return _shape("box", *corners)


def _half_days(day: Combinable) -> Func:
    template = "((%(expressions)s - DATE '2000-01-01') * 2)"
    return Func(day, template=template, output_field=models.IntegerField())


def _shape(name: str, *parts: Combinable) -> Func:
    return Func(*parts, function=name, output_field=models.Field())


class ContractQuerySet(models.QuerySet["Contract"]):
    def supplied_on(self, day: date) -> "ContractQuerySet":
        return self.filter(Q(end_date=None) | Q(end_date__gte=day), start_date__lte=day)


@personal(through("customer"), plain="plan discount", exported=ALL_ROWS)
@audited()
class Contract(models.Model):
    class Stage(models.TextChoices):
        USUAL = "", _("Supplied")
        # Accepted, with its opening index still to come.
        AWAITED = "awaited", _("Waiting for supply to start")
        # The regular reading on its last day ends it.
        SWITCHING = "switching", _("Switching away")
        COOLED_OFF = "cooled_off", _("Cancelled by cooling-off")
        # It should never have been made. See `Premises.stands_for`.
        VOID = "void", _("Voided")

    class Use(models.TextChoices):
        """用途, as the regulator counts sales."""

        HOUSEHOLD = "household", _("Household")
        COMMERCIAL = "commercial", _("Commercial")
        INDUSTRIAL = "industrial", _("Industrial")
        OTHER = "other", _("Other use")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="contracts", verbose_name=_("customer")
    )
    premises = models.ForeignKey(
        Premises,
        models.PROTECT,
        related_name="contracts",
        verbose_name=_("premises"),
        db_index=False,
    )
    district = models.ForeignKey(
        District,
        models.PROTECT,
        related_name="contracts",
        verbose_name=_("reading district"),
        null=True,
        blank=True,
    )
    plan = models.SlugField(_("plan"), db_index=False)
    discount = models.SlugField(_("discount"), blank=True, db_index=False)
    # For one that ends after some months, and began in an earlier system.
    discount_since = models.DateField(_("discount given since"), null=True, blank=True)
    start_date = models.DateField(_("first day"))
    opens = models.CharField(_("how it began"), max_length=16, choices=OPENINGS)
    end_date = models.DateField(_("last day"), null=True, blank=True)
    first_meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="+", verbose_name=_("first meter"), db_index=False
    )
    start_value = FigureField(_("index at the start"))
    previous_usage = FigureField(_("usage in the period before the start"), null=True, blank=True)
    annual_volume = models.PositiveBigIntegerField(
        _("contracted annual volume"),
        default=0,
        help_text=_("In m³. It matters only for the upper limit of a subsidy."),
    )
    stage = models.CharField(_("status"), max_length=10, choices=Stage, default="", db_default="")
    use = models.CharField(
        _("class of use"),
        max_length=10,
        choices=Use,
        blank=True,
        default="",
        db_default="",
        help_text=_("Left empty, it is household, or commercial on a time-of-use plan."),
    )
    # It is a landlord's, and makes way for the next tenant.
    is_vacancy = models.BooleanField(default=False, db_default=False, editable=False)
    # Its last reading is the next tenant's opening index, so it follows corrections of that.
    ends_with_tenant = models.BooleanField(default=False, db_default=False, editable=False)
    # When the last name change was entered. It decides nothing: see `holders`.
    holder_since = models.DateTimeField(null=True, editable=False)
    # Contracts that share this are on one statement (一括請求).
    statement_group = models.BigIntegerField(null=True, editable=False)

    objects = ContractQuerySet.as_manager()

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        triggers = [
            pgtrigger.Trigger(
                name="first_holder",
                level=pgtrigger.Statement,
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                referencing=pgtrigger.Referencing(new="added"),
                func=_FIRST_HOLDER,
            ),
            pgtrigger.Trigger(
                name="same_customer",
                when=pgtrigger.After,
                operation=pgtrigger.UpdateOf("customer_id"),
                func=_SAME_CUSTOMER,
            ),
        ]
        indexes = [
            models.Index(
                name="contract_statement",
                fields=["statement_group"],
                condition=Q(statement_group__isnull=False),
            ),
            models.Index(name="contract_vacancy", fields=["id"], condition=Q(is_vacancy=True)),
        ]
        constraints = [
            models.UniqueConstraint(name="contract_start", fields=["premises", "start_date"]),
            models.CheckConstraint(
                name="contract_dates", condition=Q(end_date=None) | Q(end_date__gte=F("start_date"))
            ),
            not_negative("contract_volumes", "start_value", "previous_usage"),
            ExclusionConstraint(
                name="one_contract_a_day", expressions=[(_occupancy(), RangeOperators.OVERLAPS)]
            ),
        ]

    def __str__(self) -> str:
        return f"{self.customer} {self.premises.printed_number}"

    @property
    def choice(self) -> Choice:
        return Choice(self.plan, self.discount)

    @property
    def holder(self) -> Holder:
        """Whoever holds it now, or held it last."""
        return self.holders.select_related("customer").get(until_date=None)

    def has_ended(self, on: date) -> bool:
        """A last day that is still to come ends nothing yet."""
        return self.end_date is not None and self.end_date <= on

    def can_follow(self, end_date: date | None) -> bool:
        return can_follow(end_date, self.start_date, self.opens)


def can_follow(end_date: date | None, start_date: date, opens: str) -> bool:
    """The rule that `one_contract_a_day` keeps, for saying so before the database refuses."""
    if end_date is None:
        return False
    return end_date < start_date or (end_date == start_date and opens == Opens.MOVE_IN)
