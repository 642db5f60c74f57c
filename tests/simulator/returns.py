"""Whatever has come off an invoice is on a return invoice, and nothing else is."""

from django.db.models import Q, Sum

from billing.books.bills import Bill
from billing.books.open_items import Addition
from billing.books.returns.models import ReturnInvoice


def check_returns(world):
    returned = dict(ReturnInvoice.objects.order_by().values_list("bill").annotate(Sum("total")))
    cut = Addition.objects.filter(reduced__gt=0)
    reduced = dict(cut.values_list("bill").annotate(Sum("reduced")))
    bills = Bill.objects.filter(Q(reversal__isnull=False) | Q(pk__in=[*returned, *reduced]))
    for pk, total, reversal, new_total in bills.values_list(
        "pk", "total", "reversal", "replacements__total"
    ):
        yen = returned.get(pk, 0)
        if reversal:
            assert total - (new_total or 0) <= yen <= total, f"Bill {pk} has returns of {yen}"
        else:
            assert yen == reduced.get(pk, 0), f"Bill {pk} has returns of {yen}"
