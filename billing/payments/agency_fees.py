"""A collection agency's fee: billed with a payment at the agency's bank, and undone with it."""

from datetime import date

from django.db import transaction
from django.db.models import Q

from billing.books.extras import add_fee, reduce_billed
from billing.books.money.payments import Payment
from billing.books.open_items import Addition
from billing.receivables.cases import Pause
from billing.runs.billing import bill_contracts
from contracts.editions import terms_of
from contracts.locks import lock_contracts
from contracts.models import Contract
from contracts.terms.rules import Fee
from core.problems import Problem, gettext_noop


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


@transaction.atomic
def bill_agencys_fee(contract: Contract, paid: date, on: date) -> None:
    """For a payment that was made at the agency's bank."""
    lock_contracts([contract.pk])
    lasting = Q(ended_date=None) | Q(ended_date__gte=paid)
    handed = contract.pauses.filter(lasting, kind=Pause.Kind.AGENCY, start_date__lte=paid).last()
    if handed is None:
        raise Problem(gettext_noop("This debt was not with a collection agency on that day."))
    if handed.fee:
        add_fee(
            contract.pk, Addition.Kind.AGENCY_FEE, agency_fee_rule(contract, on), handed.fee, on
        )
        Pause.objects.filter(pk=handed.pk).update(fee=0)
        bill_contracts([contract.pk], on=on)


def agency_fee_rule(contract: Contract, on: date) -> Fee:
    rule = terms_of(contract, on).fees.collection_agency
    if rule is None:
        raise Problem(gettext_noop("These terms allow no fee for a collection agency."))
    return rule
