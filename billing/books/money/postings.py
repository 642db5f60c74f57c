"""The ledger's entries for payments and refunds."""

from datetime import date

from billing.books.ledger import Account, Event
from billing.books.money.payments import Payment, Refund
from billing.books.posting import Posting, post

_DEBITED: dict[str, Account] = {
    Payment.Source.DEPOSIT: Account.DEPOSITS,
    Payment.Source.WRITE_OFF: Account.BAD_DEBTS,
    Payment.Source.OPENING: Account.OPENING,
    Payment.Source.RECLAIMED: Account.RECLAIMED,
}


def arrival(payment: Payment, day: date) -> Posting:
    debit = _DEBITED.get(payment.source, Account.CASH)
    credit = Account.RECEIVABLE if payment.contract_id else Account.SUSPENSE
    owner = payment.retailer_id, payment.contract_id
    return Posting(*owner, day, Event.PAYMENT.value, debit.value, credit.value, payment.amount)


def departure(payment: Payment, day: date) -> Posting:
    return arrival(payment, day).reversed_as(Event.PAYMENT_REVERSAL)


def refund_posting(refund: Refund, day: date, debit: Account, credit: Account) -> Posting:
    retailer_id = refund.contract.customer.retailer_id
    return Posting(retailer_id, refund.contract_id, day, Event.REFUND, debit, credit, refund.amount)


def undo_refund(refund: Refund, on: date) -> None:
    held_in = Account.CASH if refund.status == Refund.Status.PAID else Account.REFUNDS
    post([refund_posting(refund, on, held_in, Account.RECEIVABLE)])
    refund.status = Refund.Status.CANCELLED
    refund.save()
