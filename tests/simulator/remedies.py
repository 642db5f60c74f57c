"""The findings that are work left undone, and how the office does that work.

Any other finding is a fault, and so is one of these that its next step does not clear.
"""

from billing.books.money.payments import Method, Refund
from billing.receivables.cases import Case
from contracts.models.requests import State
from tests.simulator import subjects
from tests.simulator.operations import (
    bank,
    calendar,
    clerk_collections,
    clerk_money,
    clerk_requests,
    mail_server,
)


def _mend_services(world, _contract=None):
    world.cards.is_down = world.cards.loses_answer = world.mail.is_down = False
    calendar.days_work(world)


def _send_what_waits(world, _contract):
    _mend_services(world)
    mail_server.post_lost_bills.do_all(world)


def _send_notices_of_new_terms(world, _contract):
    """An ending that came before its letter stays a fault: no later letter mends that."""
    _mend_services(world)
    clerk_collections.post_letters.do_all(world)


def _collect(world, contract):
    if contract.methods.filter(kind=Method.Kind.DEBIT, status=Method.Status.ACTIVE):
        bank.write_debit_file(world, contract.customer.retailer)
    elif joint := contract.methods.filter(
        kind=Method.Kind.ELECTRICITY, status=Method.Status.ACTIVE
    ):
        clerk_money.end_method(world, joint.get())
    else:
        _mend_services(world)


def _move_credit(world, contract):
    for other in subjects.in_credit(world).filter(customer=contract.customer_id).order_by("pk"):
        spare = -other.balance
        for payment in subjects.payments(world).filter(contract=other).order_by("-pk"):
            if spare > 0 and payment.is_money:
                _move(world, payment, contract, spare)
                spare -= payment.amount


def _move(world, payment, contract, most):
    if most < payment.amount:
        clerk_money.split_payment(world, payment, contract, most)
    else:
        clerk_money.assign_payment(world, payment, contract)


def _send_refunds(world, contract):
    """One that cannot be sent is cancelled, which leaves a credit to be refunded afresh."""
    unsent = contract.refunds.filter(status=Refund.Status.ORDERED, batch=None).order_by("pk")
    if unsent.filter(way=Refund.Way.CARD):
        _mend_services(world)
    if unsent.filter(way=Refund.Way.BANK):
        bank.write_refund_file(world, contract.customer.retailer)
    for refund in unsent:
        clerk_money.cancel_refund(world, refund)


def _order_resumption(world, contract):
    for case in contract.cases.filter(stage=Case.Stage.STOPPED).order_by("pk"):
        clerk_collections.withdraw_case(world, case)


def _resume(world, contract):
    for case in contract.cases.filter(stage=Case.Stage.RESUMING).order_by("pk"):
        clerk_collections.resume_supply(world, case)


def _finish_requests(world, contract):
    due = contract.requests.filter(state=State.ACCEPTED, effective_date__lte=world.today)
    for request in due.order_by("pk"):
        clerk_requests.finish_request(world, request)


def _return_applicants_deposits(world, _contract):
    """A contract's own deposit is for the day's work to return, so that stays a fault."""
    clerk_requests.return_applicants_deposit.do_all(world)


REMEDIES = {
    "credit_elsewhere": _move_credit,
    "credit_waiting": clerk_money.refund_by_bank,
    "deposit_waiting": _return_applicants_deposits,
    "letter_waiting": _send_what_waits,
    "not_collected": _collect,
    "not_told": _send_notices_of_new_terms,
    "refund_waiting": _send_refunds,
    "request_waiting": _finish_requests,
    "resumption_waiting": _resume,
    "stopped_without_debt": _order_resumption,
}
