"""A debit that the bank reports before its day is still out until that day comes."""

from collections import defaultdict
from collections.abc import Iterable

from billing.books.money.bank_files import DebitItem
from billing.books.money.payments import Payment
from core.db import among


def debit_reference(batch_id: int, contract_id: int) -> str:
    return f"{batch_id}-{contract_id}"


def answer_debits(payments: Iterable[Payment], result: str) -> None:
    """Gives that result to what each debit among them had asked for."""
    contracts = defaultdict(list)
    for payment in payments:
        if payment.source == Payment.Source.DEBIT:
            batch_id, contract_id = map(int, payment.reference.split("-"))
            contracts[batch_id].append(contract_id)
    for batch_id, ids in contracts.items():
        DebitItem.objects.filter(batch=batch_id, contract__in=among(ids)).update(result=result)
