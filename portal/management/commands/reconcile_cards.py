from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from billing.books.money.card_charges import CardDifference
from billing.payments.cards.reconciling import reconcile_cards
from core.failures import collecting
from portal.management.base import TanebiCommand, add_business_date, date_argument


class Command(TanebiCommand):
    help = "Reconcile the books with Stripe, and print the differences that wait for staff."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_business_date(parser)
        parser.add_argument(
            "--since",
            type=date_argument,
            metavar="DATE",
            help="how far back to look (default: to the last reconciliation)",
        )

    def run(self, **options: Any) -> None:
        with collecting() as failures:
            reconcile_cards(options["on"], options["since"])
        columns = "kind", "reference", "amount", "date"
        waiting = CardDifference.objects.waiting().order_by("pk")
        rows = waiting.values_list("contract__premises__supply_point", *columns)
        self.print_csv(("supply_point", *columns), rows)
        if causes := " ".join(sorted({each.cause for each in failures})):
            raise CommandError(
                _("Some records could not be reconciled: %(cause)s") % {"cause": causes}
            )
