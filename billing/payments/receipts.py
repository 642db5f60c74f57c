from django.utils.translation import gettext as _

from billing.paper import letter_to, letters_pdf
from billing.payments.models import Payment
from core import wording


def receipt_pdf(payment: Payment) -> bytes:
    assert payment.contract
    facts = [
        (_("Amount received"), wording.yen(payment.amount)),
        (_("Paid on"), wording.long_date(payment.date)),
        (_("Paid by"), payment.get_source_display()),
        (_("Receipt number"), f"{payment.pk:010}"),
    ]
    thanks = _("We have received this amount for your gas, with thanks. Your bill shows its tax.")
    return letters_pdf([letter_to(payment.contract, _("Receipt"), payment.date, [thanks], facts)])
