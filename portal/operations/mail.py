"""What is wrong with mail now, for the first page, the metrics and the alert."""

from datetime import timedelta
from typing import NamedTuple

from django.db.models import F, Max, Q
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from billing.books import delivery
from billing.books.bills import BILL_READY
from billing.notices import giving
from core.models import GIVEN_UP, MailFault, Message
from core.outbox import MailServerDown
from core.wording import say
from portal.operations.mail_service import is_set_up_wrongly

URGENT_WITHIN, BULK_WITHIN = timedelta(minutes=30), timedelta(hours=12)


class MailHealth(NamedTuple):
    # The server's own words, or nothing while it takes mail.
    server_fault: str
    # Notices and bills that mail could not bring, and that have not gone on paper yet.
    given_up: int
    # How long the oldest mail of each class has been due.
    urgent_wait: timedelta
    bulk_wait: timedelta

    def troubles(self) -> list[str]:
        """A few mails are given up every day, so those are work for staff, and no alarm."""
        found = [say(MailServerDown.because(self.server_fault))] if self.server_fault else []
        if self.urgent_wait > URGENT_WITHIN:
            words = _("Urgent mail has waited for %(minutes)s minutes.")
            found.append(words % {"minutes": self.urgent_wait // timedelta(minutes=1)})
        if self.bulk_wait > BULK_WITHIN:
            words = _("Bills and other mail have waited for %(hours)s hours.")
            found.append(words % {"hours": self.bulk_wait // timedelta(hours=1)})
        if is_set_up_wrongly():
            found.append(_("No bounce can be taken in. Check MAIL_WEBHOOK and MAIL_WEBHOOK_KEY."))
        return found


def mail_health() -> MailHealth:
    waiting, bulk = Message.objects.waiting(), Q(priority=Message.Priority.BULK)
    waited = Now() - F("next_attempt_at")
    longest = waiting.aggregate(urgent=Max(waited, filter=~bulk), bulk=Max(waited, filter=bulk))
    urgent_wait, bulk_wait = (max(each or timedelta(), timedelta()) for each in longest.values())
    # With nothing left to send, nothing could show that the server is well again.
    fault = MailFault.objects.first() if waiting.exists() else None
    given_up = (
        giving.to_print().exclude(message=None),
        delivery.to_post(),
        Message.objects.to_follow_up().filter(GIVEN_UP, topic=BILL_READY),
    )
    count = sum(each.count() for each in given_up)
    return MailHealth(fault.cause if fault else "", count, urgent_wait, bulk_wait)
