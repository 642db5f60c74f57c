from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from billing.payments.bank.results import post_results
from portal.management.base import TanebiCommand, add_business_date, opened


class Command(TanebiCommand):
    help = "Post the bank's result for a direct-debit file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--dry-run", action="store_true", help="check, and store nothing")
        add_business_date(parser)

    @transaction.atomic
    def run(self, **options: Any) -> None:
        with opened(options["file"]) as file:
            self.tell(str(post_results(file.read(), options["on"])))
        transaction.set_rollback(options["dry_run"])
