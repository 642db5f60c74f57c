from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from billing.documents.print_batch import on_paper, write_batch, write_collated
from core.failures import raising_afterwards
from core.pause import refuse_if_paused
from portal.management.base import TanebiCommand, add_business_date, date_argument
from portal.management.writing import discard, whole_or_none
from portal.workflows.undelivered import put_on_paper


class Command(TanebiCommand):
    help = "Write the day's bills that go by post: a zip, or one PDF for the printer."
    gives_personal_data = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--since", type=date_argument, help="the first day of issue to take")
        parser.add_argument(
            "--collated", action="store_true", help="one PDF, a sheet a bill, in postcode order"
        )
        parser.add_argument(
            "--workers",
            type=int,
            choices=range(1, 33),
            default=2,
            metavar="N",
            help="how many processes draw the collated PDF",
        )
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        # Before an earlier batch in that file is overwritten.
        refuse_if_paused()
        on, path = options["on"], Path(options["file"])
        with raising_afterwards():
            put_on_paper(on)
            bills = on_paper(options["since"] or on, on)
            with whole_or_none(path) as file:
                if options["collated"]:
                    count = write_collated(bills, file, on, options["workers"])
                else:
                    count = write_batch(bills, file, on)
            if options["collated"] and not count:
                # A PDF cannot have no pages, and an earlier batch must not be printed again.
                discard(path)
            self.tell(_("%(count)s bills to post.") % {"count": count})
