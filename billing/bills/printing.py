"""The print batch: bills for those who asked for paper or have no mail address."""

import zipfile
from datetime import date
from typing import IO

from django.conf import settings
from django.db.models import Q
from django.utils import translation

from billing.bills.history import shown
from billing.bills.invoice import invoice_pdf
from billing.bills.models import Bill, BillQuerySet
from billing.paper import mailing_address
from billing.payments.stores.printing import slip_page
from billing.payments.stores.slips import slip_for


def on_paper(first: date, last: date) -> BillQuerySet:
    wanted = Q(contract__customer__wants_paper=True) | Q(contract__customer__email="")
    return Bill.objects.standing().filter(wanted, issue_date__range=(first, last))


def write_batch(bills: BillQuerySet, file: IO[bytes], on: date) -> int:
    """A zip of PDFs, named so that they sort by postcode."""
    count = 0
    with zipfile.ZipFile(file, "w") as archive, translation.override(settings.LANGUAGE_CODE):
        for bill in shown(bills).select_related("contract__customer").iterator(500):
            slip, post_to = slip_for(bill, on), mailing_address(bill.contract)
            pdf = invoice_pdf(bill, slip and slip_page(bill, slip), post_to)
            archive.writestr(f"{post_to[0]}-{bill.number}.pdf", pdf)
            count += 1
    return count
