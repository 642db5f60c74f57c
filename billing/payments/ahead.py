"""Payments that were reported before their day count when it comes."""

from contextlib import suppress
from datetime import date

from billing.books.money.payments import Payment
from billing.books.money.zengin import COLLECTED
from billing.payments.agency_fees import bill_agencys_fee
from billing.payments.debit_answers import answer_debits
from billing.payments.recording import admit
from contracts.locks import BLOCK_SIZE, lock_all_contracts
from core.db import among, prefer_indexes
from core.failures import in_blocks
from core.problems import Problem


def admit_payments(on: date) -> None:
    come = Payment.objects.ahead().filter(date__lte=on).order_by("date", "pk")

    def admit_block(ids: list[int]) -> None:
        lock_all_contracts()
        prefer_indexes()
        locked = come.filter(pk__in=among(ids)).select_for_update(of=["self"])
        payments = list(locked.select_related("expected_from"))
        for payment in payments:
            if payment.via_agency and payment.expected_from:
                # The debt may have come back from the agency since. No fee is then owed.
                with suppress(Problem):
                    bill_agencys_fee(payment.expected_from.contract, payment.date, on)
        answer_debits(payments, COLLECTED)
        admit(payments, on)

    in_blocks(Payment, list(come.values_list("pk", flat=True)), BLOCK_SIZE, admit_block)
