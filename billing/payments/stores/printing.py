"""The words and bars of a slip's page."""

from typing import Any

from django.utils.translation import gettext as _

from billing.bills.models import Bill
from billing.payments.stores.slips import Slip
from core import wording


def slip_page(bill: Bill, slip: Slip) -> dict[str, Any]:
    code = slip.barcode
    if code:
        note = _("Print this page at its actual size. Stores take it until %(date)s.")
    else:
        note = _("Stores cannot take this much. Please telephone us about paying by bank transfer.")
    return {
        "title": _("Payment slip, reissued") if code and code.reissue else _("Payment slip"),
        "notes": [note % {"date": wording.long_date(slip.last_date)}],
        "store_copy": _("Store's copy"),
        "customer_copy": _("Your receipt"),
        "stamp": _("Date stamp, with revenue stamp") if code and code.stamp else _("Date stamp"),
        "facts": [
            (_("Payee"), bill.basis.issuer["name"]),
            (_("Name"), bill.customer_name),
            (_("Bill number"), bill.number),
            (_("Amount to pay"), wording.yen(slip.amount)),
            (_("Consumption tax included"), wording.yen(slip.tax)),
            (_("Due date"), wording.long_date(bill.due_date)),
        ],
        "bars": code.bars if code else [],
        "caption": code.caption if code else [],
    }
