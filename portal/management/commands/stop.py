from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from portal.embedded import servers
from portal.management.base import TanebiCommand


class Command(TanebiCommand):
    help = "Stop the embedded servers."
    needs_database = False

    def run(self, **options: Any) -> None:
        stopped = servers.stop(settings.HOME)
        self.tell(_("The embedded servers have stopped.") if stopped else _("Nothing was running."))
