"""What a bill says when some of it needs no paying, as after a correction or an early payment."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.open_items import OpenItem
from billing.receivables.debts import write_offs
from core import wording
from core.db import among


def settled_notes(bills: Sequence[Bill]) -> dict[int, str]:
    """By bill. Nothing is said where a write-off may be the reason, since that is no payment."""
    owed, credit = defaultdict[int, int](int), defaultdict[int, int](int)
    items = OpenItem.objects.filter(contract__in=among(bill.contract_id for bill in bills))
    for contract_id, bill_id, yen in items.values_list("contract", "bill", "amount"):
        if bill_id:
            owed[bill_id] += yen
        else:
            credit[contract_id] -= yen
    lessened = [b for b in bills if owed[b.pk] < b.total and b.holder.is_present and b.stands]
    if not lessened:
        return {}
    theirs = write_offs(bill.contract_id for bill in lessened)
    written_off = set(theirs.values_list("contract", flat=True))
    return {
        bill.pk: _words(bill.total, owed[bill.pk], credit[bill.contract_id])
        for bill in lessened
        if bill.contract_id not in written_off
    }


def _words(total: int, owed: int, credit: int) -> str:
    if owed:
        words = _("%(settled)s of this bill is settled. %(left)s is left to pay.")
        return words % {"settled": wording.yen(total - owed), "left": wording.yen(owed)}
    words = _("This bill is settled. You need not pay it.")
    if credit > 0:
        words += _(" We also hold %(credit)s of yours.") % {"credit": wording.yen(credit)}
    return words
