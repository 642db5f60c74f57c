import sys
import time
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from billing.runs import chunks
from billing.runs.models import Run
from core.wording import yen
from portal.management.base import TanebiCommand, add_business_date

_SECONDS_BETWEEN_REPORTS = 2


class Command(TanebiCommand):
    help = "Bill every period that has ended by the business date."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_business_date(parser)
        parser.add_argument("--threads", type=int, choices=range(1, 5), default=4)

    def run(self, **options: Any) -> None:
        # Threads then change over when one waits for the database. A change in the middle of
        # pricing moves the work to another core's cache, which can double its cost.
        sys.setswitchinterval(0.1)
        run = chunks.start_run(options["on"], Run.Source.COMMAND)
        reported = time.monotonic()
        for _chunk in chunks.work_off(run, options["threads"]):
            if time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                self._report(chunks.progress_of(run))
                reported = time.monotonic()
        progress = chunks.progress_of(run)
        self._report(progress)
        if progress.held:
            self.tell(_("For each hold's cause and next step, run: tanebi export exceptions"))

    def _report(self, progress: chunks.Progress) -> None:
        self.tell(
            _("%(percent)s%%: %(billed)s billed, %(reversed)s reversed, %(held)s held, %(yen)s.")
            % (vars(progress) | {"percent": progress.percent, "yen": yen(progress.yen)})
        )
