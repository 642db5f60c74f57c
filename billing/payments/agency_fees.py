"""An agency's fee goes when the payment that was made at the agency's bank does."""

from datetime import date

from billing.books.extras import reduce_billed
from billing.books.money.payments import Payment
from billing.books.open_items import Addition
from billing.receivables.cases import Pause


def take_back_agencys_fee(contract_id: int, on: date) -> None:
    """It is owed again at the next such payment. The caller locks first, and settles afterwards."""
    handed = (
        Pause.objects.filter(contract=contract_id, kind=Pause.Kind.AGENCY).order_by("pk").last()
    )
    if handed is None:
        return
    since = {"contract": contract_id, "date__gte": handed.start_date}
    if Payment.objects.filter(via_agency=True, reversed_date=None, **since).exists():
        return
    for fee in Addition.objects.filter(kind=Addition.Kind.AGENCY_FEE, reduced=0, **since):
        Pause.objects.filter(pk=handed.pk).update(fee=fee.amount)
        reduce_billed(fee, fee.amount, on)
