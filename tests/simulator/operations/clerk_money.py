"""Moving money that has come, giving it back, and deposits."""

from billing.books.money.deposits import Deposit
from billing.books.money.payments import Method, Payment, Refund
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.operations.customer import unpaid_bills
from tests.simulator.subjects import where


def _whose(contract):
    return {"supply_point": contract.premises.supply_point, "start": contract.start_date}


def _another(world, payment):
    others = subjects.contracts(world).exclude(pk=payment.contract_id).order_by("pk")
    same_books = [each for each in others if payment.retailer_id == each.customer.retailer_id]
    return world.pick(*same_books or others)


@operation(subjects.owing)
def take_payment_at_the_counter(world, contract):
    world.task("take_payment", contract, amount=contract.balance, date=world.today)


@operation(subjects.payments)
def reverse_payment(world, payment):
    world.task("reverse_payment", payment)


@operation(subjects.transfers, weight=1.5)
def assign_payment(world, payment, to=None):
    world.task("assign_payment", payment, **_whose(to or _another(world, payment)))


@operation(lambda world: subjects.transfers(world).filter(amount__gt=1))
def split_payment(world, payment, to=None, amount=None):
    amount = amount or world.dice.randrange(1, payment.amount)
    world.task("split_payment", payment, amount=amount, **_whose(to or _another(world, payment)))


@operation(lambda world: subjects.transfers(world).filter(excused=False), weight=0.5)
def excuse_payment(world, payment):
    world.task("excuse_payment", payment)


@operation(subjects.owing)
def write_off(world, contract):
    amount = min(world.pick(39, contract.balance), contract.balance)
    world.task("write_off", contract, amount=amount)


@operation(unpaid_bills, weight=0.5)
def reissue_slip(world, bill):
    world.task("reissue_slip", bill, wished=world.pick("", "on"))


@operation(subjects.in_credit)
def refund_in_cash(world, contract):
    world.task("refund", contract, amount=-contract.balance, way=Refund.Way.CASH)


@operation(subjects.in_credit, weight=2)
def refund_by_bank(world, contract):
    account = world.means.new_account(world.holder(contract), is_method=False)
    world.task("bank_refund", contract, amount=-contract.balance, **account)


def _in_credit_after_a_charge(world):
    return subjects.in_credit(world).filter(payments__source=Payment.Source.CARD).distinct()


@operation(_in_credit_after_a_charge, weight=4)
def refund_to_card(world, contract):
    world.task("refund", contract, amount=min(-contract.balance, 3000), way=Refund.Way.CARD)


def _refunds_not_to_cards(world):
    return Refund.objects.exclude(status=Refund.Status.CANCELLED).exclude(way=Refund.Way.CARD)


@operation(_refunds_not_to_cards, weight=0.7)
def cancel_refund(world, refund):
    world.task("cancel_refund", refund)


@operation(lambda world: Method.objects.exclude(status=Method.Status.ENDED), weight=0.4)
def end_method(world, method):
    world.task("end_method", method)
    world.means.end(method)


def _late_payers(world):
    return subjects.overdue(world).filter(end_date=None)


@operation(_late_payers)
def ask_for_deposit(world, contract):
    world.task("ask_for_deposit", contract, amount=world.pick(5000, 12000), usage=30)


def _unpaid_deposits(world):
    return [
        each for each in Deposit.objects.filter(closed_date=None).order_by("pk") if each.lacking
    ]


@operation(_unpaid_deposits, weight=4)
def receive_deposit(world, deposit):
    world.task("receive_deposit", deposit, amount=deposit.lacking, date=world.today)


@operation(where(Deposit, closed_date=None), weight=0.4)
def return_deposit(world, deposit):
    world.task("return_deposit", deposit)
