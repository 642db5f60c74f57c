from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from billing.payments.bank.requests import request_debits, request_refunds
from contracts.models import Retailer
from core.problems import Problem, gettext_noop
from core.wording import yen
from portal.management.base import TanebiCommand, add_business_date, date_argument, opened

_KINDS = {"debits": request_debits, "refunds": request_refunds}


class Command(TanebiCommand):
    help = "Write a 全銀 file: direct debits (91) or refunds (21)."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=_KINDS)
        parser.add_argument("retailer", help="its code in the terms file")
        parser.add_argument(
            "date", type=date_argument, help="the day that the bank moves the money"
        )
        parser.add_argument("file")
        add_business_date(parser)

    @transaction.atomic
    def run(self, **options: Any) -> None:
        retailer = Retailer.objects.filter(code=options["retailer"]).first()
        if retailer is None:
            raise Problem(
                gettext_noop("“%(cell)s” is not known here. Use one of: %(options)s."),
                cell=options["retailer"],
                options=", ".join(Retailer.objects.values_list("code", flat=True)),
            )
        batch = _KINDS[options["kind"]](retailer, options["date"], options["on"])
        with opened(options["file"], "wb") as file:
            file.write(batch.content)
        self.tell(
            _("%(count)s records, %(yen)s.") % {"count": batch.count, "yen": yen(batch.total)}
        )
