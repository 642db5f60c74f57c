from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, Customer
from contracts.owners import dated
from core.db import append_only
from core.personal import aged, impersonal, personal, through
from portal.oversight.owners import only_about_them


@personal(
    only_about_them,
    aged("created_at__date"),
    withheld="data subject summary matters",
    plain="path permission title",
    replace={"summary": []},
    anywhere="data subject summary matters",
)
class Approval(models.Model):
    """A task's form, kept until a second person carries it out or declines it."""

    path = models.TextField()
    permission = models.TextField(default="", db_default="")
    data = models.JSONField()
    title = models.TextField(_("work"))
    subject = models.TextField(_("subject"), blank=True)
    # The entries in words, as pairs.
    summary = models.JSONField()
    # The amounts and accounts, as the task's trial gave them. Empty for one from database 1.
    matters = models.JSONField(null=True)
    retailer_ids = ArrayField(models.BigIntegerField(), null=True)
    asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("asked by")
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("decided by"),
        null=True,
    )
    approved = models.BooleanField(_("Approved"), null=True)
    lapsed = models.BooleanField(_("lapsed"), default=False, db_default=False)

    class Meta:
        verbose_name = verbose_name_plural = _("second approvals")
        constraints = [
            models.CheckConstraint(
                name="a_second_person",
                condition=~Q(approved=True)
                | Q(decided_by__isnull=False) & ~Q(decided_by=F("asked_by")),
            )
        ]

    def __str__(self) -> str:
        return f"{self.title} {self.subject}"


@impersonal()
class OnePersonOffice(models.Model):
    """While there is one of these, nothing waits for a second person."""

    created_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return str(self.created_at)


@personal(
    through("customer"),
    through("by"),
    dated("created_at__date"),
    aged("created_at__date"),
    withheld="subject reason changes ip_address",
    plain="title context",
    anywhere="subject reason changes",
)
class Deed(models.Model):
    """Who did what, when and why."""

    class Kind(models.TextChoices):
        CHANGE = "change", _("Changing records")
        LOOK = "look", _("Looking and downloading")
        SIGN_IN = "sign_in", _("Signing in")
        RIGHTS = "rights", _("Rights and safeguards")

    kind = models.CharField(
        _("kind"), max_length=7, choices=Kind, default=Kind.CHANGE, db_default=Kind.CHANGE
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now(), db_index=True)
    # Empty for a command, and for a sign-in that failed.
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )
    ip_address = models.GenericIPAddressField(_("IP address"), null=True)
    title = models.TextField(_("work"))
    subject = models.TextField(_("subject"), blank=True)
    reason = models.TextField(_("reason"), blank=True)
    # No key: a contract that never began can be deleted.
    contract = models.ForeignKey(
        Contract,
        models.DO_NOTHING,
        related_name="+",
        verbose_name=_("contract"),
        null=True,
        db_constraint=False,
    )
    customer = models.ForeignKey(
        Customer, models.DO_NOTHING, related_name="+", null=True, db_constraint=False
    )
    # Whose auditors see it: the record's retailer, or else those of whoever did it.
    retailer_ids = ArrayField(models.BigIntegerField(), null=True)
    # Of what no history trigger follows: rows of a name, its value before and its value after.
    changes = models.JSONField(null=True)
    # What the history triggers marked its changes with.
    context = models.UUIDField(null=True)

    class Meta:
        verbose_name = verbose_name_plural = _("audit trail")
        triggers = append_only()

    def __str__(self) -> str:
        return self.title
