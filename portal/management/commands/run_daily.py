from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from billing.rounds.opening import open_rounds
from core import outbox
from portal.mail import COMPOSERS
from portal.management.base import TanebiCommand, add_business_date


class Command(TanebiCommand):
    help = "Do the day's work other than billing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        self.tell(_("Rounds opened: %(count)s.") % {"count": open_rounds(options["on"])})
        delivery = outbox.deliver(COMPOSERS)
        self.tell(_("Mails sent: %(count)s.") % {"count": delivery.sent})
        if delivery.failed:
            message = _("Mails that failed: %(count)s. The outbox in the admin says why.")
            raise CommandError(message % {"count": delivery.failed})
