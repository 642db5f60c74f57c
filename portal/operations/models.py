from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class ScheduledJob(models.Model):
    """How each kind of background work last went."""

    class Name(models.TextChoices):
        BILLING = "billing", _("Starting bill runs")
        CHUNK = "chunk", _("Billing")
        DAILY = "daily", _("The day's other work")
        MAIL = "mail", _("Sending mail")
        WHAT_IF = "what_if", _("what-if prices")

    name = models.CharField(_("work"), max_length=10, choices=Name, primary_key=True)
    succeeded_at = models.DateTimeField(_("last succeeded at"), default=timezone.now)
    # The kind of error alone, since its message may hold a customer's details.
    error = models.TextField(_("last error"), blank=True)
    alerted_at = models.DateTimeField(_("staff told at"), null=True)

    class Meta:
        verbose_name = verbose_name_plural = _("scheduled jobs")

    def __str__(self) -> str:
        return self.get_name_display()
