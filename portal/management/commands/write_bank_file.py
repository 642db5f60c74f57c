from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.bank_files import Batch
from billing.payments.bank.requests import request_all_debits, request_debits, request_refunds
from billing.payments.our_banks import banks_of, choose_bank, uncovered_notes
from core.wording import yen
from portal.management.base import (
    TanebiCommand,
    add_business_date,
    date_argument,
    retailer_called,
)
from portal.management.writing import whole_or_none

_KINDS = {"debits": request_debits, "refunds": request_refunds}


class Command(TanebiCommand):
    help = "Write a 全銀 file: direct debits (91) or refunds (21)."
    gives_personal_data = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=_KINDS)
        parser.add_argument("retailer", help="its code in the terms file")
        parser.add_argument(
            "date", type=date_argument, help="the day that the bank moves the money"
        )
        parser.add_argument("file", help="with several banks, each file's name gets its codes")
        parser.add_argument(
            "--bank", metavar="CODE", help="only this one: the bank's code, or the sender's"
        )
        add_business_date(parser)

    def run(self, **options: Any) -> None:
        # A file that the database does not keep must not be sent, so a failed commit removes it.
        with ExitStack() as written, transaction.atomic():
            files = self._request(options)
            for path, batch in files.items():
                file = written.enter_context(whole_or_none(path))
                file.write(batch.content)
                file.flush()
            self._report(files, named=files.keys() != {Path(options["file"])})

    def _request(self, options: dict[str, Any]) -> dict[Path, Batch]:
        retailer = retailer_called(options["retailer"])
        banks, path = banks_of(retailer), Path(options["file"])
        bank = choose_bank(banks, options["bank"]) if options["bank"] else None
        is_debit, days = options["kind"] == "debits", (options["date"], options["on"])
        for note in uncovered_notes(retailer) if is_debit else ():
            self.tell(note)
        if is_debit and bank is None and len(banks) > 1:
            return {_named(path, each): each for each in request_all_debits(retailer, *days)}
        return {path: _KINDS[options["kind"]](retailer, *days, bank=bank)}

    def _report(self, files: dict[Path, Batch], *, named: bool) -> None:
        for name, batch in files.items():
            words = _("%(count)s records, %(yen)s.") % {
                "count": batch.count,
                "yen": yen(batch.total),
            }
            self.tell(f"{name}: {words}" if named else words)
            self._show_unapproved(batch)

    def _show_unapproved(self, batch: Batch) -> None:
        """Whoever runs the command stands in for the second person."""
        words = _("No second person has seen this refund: %(yen)s to %(account)s.")
        for refund in batch.refunds.filter(approved_by=None).order_by("pk"):
            account = BankAccount(**refund.details).in_full()
            self.tell(words % {"yen": yen(refund.amount), "account": account})


def _named(path: Path, batch: Batch) -> Path:
    assert batch.bank
    return path.parent / f"{path.stem}-{batch.bank.label}{path.suffix}"
