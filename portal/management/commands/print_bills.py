from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from billing.documents.print_batch import on_paper, write_batch
from core.failures import raising_afterwards
from core.pause import refuse_if_paused
from portal.management.base import TanebiCommand, add_business_date, date_argument, opened
from portal.workflows.undelivered import put_on_paper


class Command(TanebiCommand):
    help = "Write a zip of the day's bills that go by post."
    gives_personal_data = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--since", type=date_argument, help="the first day of issue to take")
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        # Before an earlier batch in that file is overwritten.
        refuse_if_paused()
        on = options["on"]
        with raising_afterwards():
            put_on_paper(on)
            with opened(options["file"], "wb") as file:
                count = write_batch(on_paper(options["since"] or on, on), file, on)
            self.tell(_("%(count)s bills to post.") % {"count": count})
