from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from billing.documents.mail import COMPOSERS
from billing.notices import giving
from billing.reports.audit.models import AuditFinding
from core import outbox
from core.db import session_lock
from core.failures import raising_afterwards
from core.pause import refuse_if_paused
from portal.management.base import TanebiCommand, add_business_date
from portal.operations.jobs import trouble_with
from portal.operations.models import DailyStep
from portal.workflows import daily
from portal.workflows.undelivered import follow_up_mail


class Command(TanebiCommand):
    help = "Do the day's work other than billing: rounds, cards, deposits, overdue steps and mail."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        with session_lock(daily.LOCK):
            outcomes = daily.run_day(options["on"])
        self.tell(
            _("%(rounds)s rounds opened, %(cards)s cards charged, %(notices)s notices given.")
            % daily.DaysWork.of(outcomes)._asdict()
        )
        failed = [each.step.name for each in outcomes if each.has_failed]
        for step in DailyStep.objects.filter(pk__in=failed):
            self.tell(trouble_with(step))
        if findings := AuditFinding.objects.waiting().count():
            message = _("Audit findings: %(count)s. The admin's first page says what to do.")
            self.tell(message % {"count": findings})
        with raising_afterwards():
            try:
                delivery = outbox.deliver(COMPOSERS)
            finally:
                follow_up_mail(options["on"])
            self.tell(_("Mails sent: %(count)s.") % {"count": delivery.sent})
        if waiting := giving.to_print().count():
            self.tell(
                _("Notices to print and post, from the admin: %(count)s.") % {"count": waiting}
            )
        if delivery.failed:
            message = _("Mails that failed: %(count)s. The outbox in the admin says why.")
            raise CommandError(message % {"count": delivery.failed})
        if failed:
            raise daily.failure_of(failed)
        if any(each.is_held for each in outcomes):
            refuse_if_paused()
