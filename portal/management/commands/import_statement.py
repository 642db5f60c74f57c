from argparse import ArgumentParser
from typing import IO, Any

from billing.books.money.bank_files import BankSettings
from billing.payments.bank_statements.entries import MAX_BYTES
from billing.payments.bank_statements.importing import import_statement
from billing.payments.our_banks import choose_bank
from core.tables.importing import Report
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import transfers from a 全銀 振込入金通知 or 入出金取引明細, or a bank's own CSV."
    most_bytes = MAX_BYTES

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--bank", metavar="CODE", help="whose CSV it is: the bank's code, or the sender's"
        )

    def run(self, **options: Any) -> None:
        code = options["bank"]
        self._bank = choose_bank(BankSettings.objects.all(), code) if code else None
        super().run(**options)

    def read(self, file: IO[bytes], **options: Any) -> Report:
        return import_statement(file, self._bank, **options)
