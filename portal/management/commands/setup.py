from typing import Any

from django.utils.translation import gettext as _

from portal.management.base import TanebiCommand
from portal.operations.installation import set_up


class Command(TanebiCommand):
    help = "Make an empty installation ready, or upgrade one."
    needs_database = False

    def run(self, **options: Any) -> None:
        self.tell(_("Editions loaded: %(count)s.") % {"count": len(set_up())})
        self.tell(_("The installation is ready."))
