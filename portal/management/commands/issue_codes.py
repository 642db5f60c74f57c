from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from contracts.models import Holder
from core.batches import batched
from portal.logins.claims import issue_codes
from portal.logins.models import ClaimCode
from portal.management.base import TanebiCommand


class Command(TanebiCommand):
    help = "Issue registration codes to current customers who have no login and no live code."
    gives_personal_data = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--again", action="store_true", help="replace live codes too")

    @transaction.atomic
    def run(self, **options: Any) -> None:
        headings = "customer_number", "name", "postcode", "address", "code"
        self.print_csv(headings, self._rows(again=options["again"]))

    def _rows(self, *, again: bool) -> Iterator[tuple[str, ...]]:
        holders = Holder.objects.filter(
            until_date=None, contract__end_date=None, customer__accesses=None
        )
        if not again:
            live = ClaimCode.objects.filter(
                customer=OuterRef("customer"), expires_at__gt=timezone.now()
            )
            holders = holders.exclude(Exists(live))
        one_each = holders.order_by("customer", "contract").distinct("customer")
        remaining = one_each.select_related("customer", "contract__premises").iterator()
        today = timezone.localdate()
        for batch in batched(remaining, 2000):
            for holder, code in zip(batch, issue_codes([h.customer for h in batch]), strict=True):
                customer = holder.customer
                yield customer.number, customer.name, *holder.post_address(today), code
