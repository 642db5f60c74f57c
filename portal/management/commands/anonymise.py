from argparse import ArgumentParser
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from portal.management.base import TanebiCommand
from portal.operations import personal
from portal.oversight.models import Deed
from portal.oversight.trail import record_command


class Command(TanebiCommand):
    help = "Blank the details of customers who left longer ago than RETENTION_YEARS."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--confirm", action="store_true", help="do it; otherwise only list them"
        )

    def run(self, **options: Any) -> None:
        today = timezone.localdate()
        due = personal.to_anonymise(today)
        self.print_csv(("retailer", "customer_number"), due.values_list("retailer__code", "number"))
        if not options["confirm"]:
            self.tell(_("Nothing was changed. This cannot be undone, so it needs --confirm."))
            return
        # Beforehand, so that a run that is cut off is on the trail too.
        record_command("tanebi anonymise", kind=Deed.Kind.CHANGE)
        # The old text goes first, which leaves less to search for names.
        personal.anonymise_leftovers(today)
        personal.anonymise_all(due)
