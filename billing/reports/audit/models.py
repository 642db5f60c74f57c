from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.reports.audit.checks import RANKS, Check, check_choices
from contracts.models import Contract
from contracts.owners import dated
from core.personal import ANONYMOUS, aged, impersonal, personal
from core.problems import Problem
from core.wording import long_date, say


class FindingQuerySet(models.QuerySet["AuditFinding"]):
    def waiting(self) -> "FindingQuerySet":
        return self.filter(closed_date=None, accepted_date=None)


def seriousness() -> models.Case:
    """To order by, most serious first."""
    return models.Case(*(models.When(kind=check.value, then=n) for check, n in RANKS.items()))


@personal(
    dated("opened_date"),
    aged("opened_date", Q(contract=None)),
    withheld="reason",
    internal="key subject template evidence",
    replace={"reason": ANONYMOUS},
    anywhere="reason evidence",
)
class AuditFinding(models.Model):
    """Each audit looks again, and closes it once its cause has gone."""

    # Empty for a bank file or an applicant. An application that is withdrawn deletes its contract.
    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="+", verbose_name=_("contract"), null=True
    )
    kind = models.CharField(_("audit finding"), max_length=30, choices=check_choices)
    # The same wrong has the same key in every audit.
    key = models.TextField()
    # The record that it is about, as "case:12".
    subject = models.TextField()
    # In yen or m³. An acceptance covers no more than this.
    size = models.BigIntegerField()
    # A message and its values, so that it can be shown in either language.
    template = models.TextField()
    evidence = models.JSONField()
    opened_date = models.DateField(_("found on"))
    closed_date = models.DateField(_("cleared on"), null=True)
    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("accepted as it is by"),
        null=True,
        db_index=False,
    )
    accepted_date = models.DateField(_("accepted as it is on"), null=True)
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    objects = FindingQuerySet.as_manager()

    class Meta:
        verbose_name = _("audit finding")
        verbose_name_plural = _("audit findings")
        constraints = [
            models.UniqueConstraint(
                name="one_open_audit_finding", fields=["key"], condition=Q(closed_date=None)
            ),
            models.CheckConstraint(
                name="accepted_with_a_reason",
                condition=Q(accepted_date=None) | (Q(accepted_by__isnull=False) & ~Q(reason="")),
            ),
        ]

    def __str__(self) -> str:
        return Check(self.kind).label

    @property
    def detail(self) -> str:
        return say(Problem(self.template, **self.evidence))

    @property
    def next_step(self) -> str:
        return Check(self.kind).next_step

    @property
    def is_waiting(self) -> bool:
        return self.closed_date is None and self.accepted_date is None


@impersonal()
class WorkedDay(models.Model):
    """A day whose work was tried, by beat or by command. What it should have done is judged."""

    business_date = models.DateField(primary_key=True)
    began_at = models.DateTimeField()
    # The last ledger entry that there was when it began.
    last_entry_id = models.BigIntegerField()

    def __str__(self) -> str:
        return long_date(self.business_date)
