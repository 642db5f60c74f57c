from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from billing.reports.audit.asking import in_words
from billing.reports.audit.recording import run_audit
from portal.management.base import TanebiCommand, add_business_date


class Command(TanebiCommand):
    help = "Ask what a regulator or a customer would. Exit 0 when there is nothing to answer for."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        found = run_audit(options["on"])
        rows = ((each.supply_point, each.check, each.detail) for each in in_words(found))
        self.print_csv(("supply_point", "check", "detail"), rows)
        if found:
            message = _("Audit findings: %(count)s. The admin's first page says what to do.")
            raise CommandError(message % {"count": len(found)})
        self.tell(_("The audit found nothing."))
