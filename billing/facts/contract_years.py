from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from billing.facts.tariffs import plain
from billing.rating.capacity import Capacity
from billing.rating.commitment import MONTHS, Commitment
from contracts.models import Contract
from core.history import audited
from core.months import add_months
from core.personal import impersonal
from core.wording import long_date, year_month


@impersonal("plan left_ground judged_ground")
@audited(inserts=True)
class ContractYear(models.Model):
    """需給契約. Its months are billing months."""

    class Ground(models.TextChoices):
        CHOICE = "choice", _("The customer's plans changed")
        UNAVOIDABLE = "unavoidable", _("A change that we judge unavoidable")
        THEIR_BREACH = "their_breach", _("The customer's breach alone")
        OUR_BREACH = "our_breach", _("A breach of ours")
        OUR_ENDING = "our_ending", _("We could not go on supplying")

    OUR_GROUNDS = Ground.OUR_BREACH, Ground.OUR_ENDING

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="years", verbose_name=_("contract"), db_index=False
    )
    plan = models.SlugField(_("plan"), db_index=False)
    first_month = models.DateField(_("First month"))
    monthly = ArrayField(models.PositiveBigIntegerField(), default=list)
    max_hourly = models.PositiveIntegerField(_("contracted hourly maximum"))
    day_volume = models.PositiveIntegerField(_("contracted daytime volume"))
    night_volume = models.PositiveIntegerField(_("contracted night volume"))
    take_or_pay = models.PositiveBigIntegerField(_("take-or-pay volume"), default=0)
    # What the retailer bore of a new main, before tax.
    main_pipe_yen = models.PositiveBigIntegerField(
        _("our share of a new main, before tax"), default=0
    )
    main_pipe_date = models.DateField(_("the main was finished on"), null=True, blank=True)
    # What staff have scheduled, when it does not simply renew.
    ended_month = models.DateField(_("Last month"), null=True)
    ground = models.CharField(_("ground"), max_length=12, choices=Ground, default="")
    # Where the contract really ended by then. `Course.follow` works these out afresh.
    left_month = models.DateField(null=True, editable=False)
    left_ground = models.CharField(max_length=12, default="", db_default="", editable=False)
    # Staff's own view of why the contract ended.
    judged_ground = models.CharField(max_length=12, default="", db_default="", editable=False)

    class Meta:
        verbose_name = _("contract year")
        verbose_name_plural = _("time-of-use contracts")
        ordering = ["first_month"]
        constraints = [
            models.UniqueConstraint(name="one_year", fields=["contract", "first_month"]),
            models.CheckConstraint(
                name="year_months", condition=Q(ended_month__gte=F("first_month"))
            ),
        ]

    def __str__(self) -> str:
        last = self.last_month if self.months else self.scheduled_month
        return f"{year_month(self.first_month)}～{year_month(last)}"

    @property
    def agreed(self) -> Commitment:
        return Commitment(
            self.first_month,
            tuple(self.monthly),
            self.max_hourly,
            self.day_volume,
            self.take_or_pay,
        )

    @property
    def capacity(self) -> Capacity:
        return Capacity(self.max_hourly, self.day_volume, self.night_volume)

    @property
    def scheduled_month(self) -> date:
        return self.ended_month or add_months(self.first_month, MONTHS - 1)

    @property
    def last_month(self) -> date:
        return self.left_month or self.scheduled_month

    @property
    def last_ground(self) -> str:
        return self.left_ground if self.left_month else self.ground

    @property
    def months(self) -> list[date]:
        """None, if the contract ended before it began."""
        return [month for month in self.agreed.months if month <= self.last_month]

    @property
    def is_excused(self) -> bool:
        return self.last_ground in (self.Ground.UNAVOIDABLE, *self.OUR_GROUNDS)

    def repeats(self, other: "ContractYear") -> bool:
        """The same class and volumes, whichever month it starts in."""

        def terms(year: ContractYear) -> tuple[object, ...]:
            planned = {month.month: m3 for month, m3 in year.agreed.planned.items()}
            return year.plan, year.capacity, year.take_or_pay, planned

        return terms(self) == terms(other)


@impersonal()
class HourlyDay(models.Model):
    """A day to a row, which is a tenth the size of a row to an hour."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="hourly_days", db_index=False
    )
    date = models.DateField()
    # From midnight in Japan. An hour that is missing is null.
    litres = ArrayField(models.BigIntegerField(null=True), size=24)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_hourly_day", fields=["contract", "date"])]

    def __str__(self) -> str:
        return long_date(self.date)


@impersonal()
@audited(inserts=True)
class LoggerMonth(models.Model):
    """A logger's own totals. They are used in place of that month's hours."""

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="logger_months", db_index=False
    )
    month = models.DateField()
    day_volume = models.PositiveIntegerField()
    night_volume = models.PositiveIntegerField()
    max_hourly = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_logger_month", fields=["contract", "month"])
        ]

    def __str__(self) -> str:
        return year_month(self.month)


@impersonal()
@audited(inserts=True)
class Curtailment(models.Model):
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="curtailments", db_index=False
    )
    date = models.DateField()
    hours = models.DecimalField(max_digits=4, decimal_places=2)
    hourly_volume = models.DecimalField(max_digits=12, decimal_places=3)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(name="one_curtailment", fields=["contract", "date"])]

    def __str__(self) -> str:
        return f"{long_date(self.date)} {plain(self.hours)} h × {plain(self.hourly_volume)} m³"
