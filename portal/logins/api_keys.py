from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from contracts.models import Retailer
from core.personal import ANONYMOUS, aged, personal, through


@personal(through("created_by"), shown="name", internal="digest", replace={"name": ANONYMOUS})
class Token(models.Model):
    """Lets another system do one thing. Only its hash is kept."""

    class Scope(models.TextChoices):
        WRITE_READINGS = "readings:write", _("Send readings")
        READ_ACCOUNT = "account:read", _("See the account")
        WRITE_ACCOUNT = "account:write", _("See and change the account")

    # These act as the login that made them.
    OF_CUSTOMERS = Scope.READ_ACCOUNT, Scope.WRITE_ACCOUNT

    name = models.CharField(_("used by"), max_length=100)
    scope = models.CharField(_("scope"), max_length=30, choices=Scope, default=Scope.WRITE_READINGS)
    retailer = models.ForeignKey(
        Retailer,
        models.PROTECT,
        related_name="+",
        verbose_name=_("retailer"),
        null=True,
        blank=True,
        help_text=_("Leave this empty to allow every retailer."),
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        verbose_name=_("by"),
        editable=False,
    )
    created_at = models.DateTimeField(_("recorded at"), db_default=Now(), editable=False)
    # Empty for a token from before there were expiries.
    expires_at = models.DateTimeField(_("expires at"), null=True, editable=False)
    # Its owner issued it as staff, so it lasts only while they could issue another.
    by_right = models.BooleanField(default=False, db_default=False, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name


@personal(
    aged("created_at__date"), withheld="body", internal="name digest", deleted=True, anywhere="body"
)
class Replay(models.Model):
    """The answer to a write that had an idempotency key."""

    # A hash of the caller and their key.
    name = models.CharField(max_length=64, primary_key=True)
    digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    created_at = models.DateTimeField(db_default=Now(), db_index=True)

    def __str__(self) -> str:
        return self.name
