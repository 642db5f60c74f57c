from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.db import append_only


class Approval(models.Model):
    """A task's form, kept until a second person carries it out or declines it."""

    path = models.TextField()
    data = models.JSONField()
    title = models.TextField(_("work"))
    subject = models.TextField(_("subject"), blank=True)
    # The entries in words, as pairs.
    summary = models.JSONField()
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


class Deed(models.Model):
    """Who did what, when and why."""

    created_at = models.DateTimeField(_("recorded at"), db_default=Now(), db_index=True)
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by")
    )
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
    # What the history triggers marked its changes with.
    context = models.UUIDField(null=True)

    class Meta:
        verbose_name = verbose_name_plural = _("audit trail")
        triggers = append_only()

    def __str__(self) -> str:
        return self.title
