from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from billing.reports.verifying import verify
from portal.management.base import TanebiCommand
from safety.works.carrying_out import verify_works


class Command(TanebiCommand):
    help = "Recompute the books. Exit 0 when every promise holds."

    def run(self, **options: Any) -> None:
        if findings := [*verify(), *verify_works()]:
            self.print_csv(("supply_point", "finding"), findings)
            raise CommandError(_("Faults found: %(count)s.") % {"count": len(findings)})
        self.tell(_("The books are true."))
