from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from billing.books.money.zengin import MAX_BYTES, read_whole
from billing.payments.bank.results import post_results
from core.meanwhile import quick_turns
from portal.management.base import TanebiCommand, add_business_date, opened


class Command(TanebiCommand):
    help = "Post the bank's result for a direct-debit file."
    imports_a_file = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--dry-run", action="store_true", help="check, and store nothing")
        parser.add_argument(
            "--ran-twice", action="store_true", help="the bank ran the file a second time"
        )
        parser.add_argument(
            "--request", metavar="FILE", help="the file that was sent, if a restore has lost it"
        )
        add_business_date(parser)

    @transaction.atomic
    def run(self, **options: Any) -> None:
        content = _read(options["file"])
        request = _read(options["request"]) if options["request"] else None
        with quick_turns():
            outcome = post_results(
                content, options["on"], ran_twice=options["ran_twice"], request=request
            )
        self.tell(str(outcome))
        transaction.set_rollback(options["dry_run"])


def _read(name: str) -> bytes:
    with opened(name, most_piped=MAX_BYTES) as file:
        return read_whole(file)
