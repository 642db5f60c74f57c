from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from core.history import audited
from core.personal import impersonal
from core.wording import long_date


@impersonal("edition title summary plans")
@audited()
class Announcement(models.Model):
    """What customers are told of a new edition. It outlasts an edition that is withdrawn."""

    edition = models.SlugField(_("edition"))
    title = models.TextField(_("supply terms"))
    effective_date = models.DateField(_("in force from"))
    summary = models.TextField(_("what changes"))
    # By plan code: what changes in words, and the right to leave where there is one.
    plans = models.JSONField()
    withdrawn_date = models.DateField(_("withdrawn on"), null=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("by"), null=True
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now())

    class Meta:
        verbose_name = _("change of terms")
        verbose_name_plural = _("changes of terms")

    def __str__(self) -> str:
        return f"{self.title} {long_date(self.effective_date)}"
