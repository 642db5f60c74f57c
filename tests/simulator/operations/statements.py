"""Transfers that reach us on the bank's statement, which is downloaded in overlapping parts."""

from billing.books.money.payments import Payment
from billing.payments.bank_statements.models import PayerName, StatementLine
from billing.payments.our_banks import main_account
from portal.demo.bank import movements, transfers
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.operations.customer import transfer
from tests.simulator.subjects import where

Outcome = StatementLine.Outcome


def _book(world, retailer, amount, payer="", **more):
    """Returns the line as it was stored."""
    account = main_account(retailer)
    world.tell(f"    the bank books {amount} yen from “{payer}”")
    world.bank.book(account, world.today, amount, payer, **more)
    _download(world, account)
    return StatementLine.objects.latest("pk")


def _download(world, account, layout=movements):
    lines = world.bank.movements[account]
    days = sorted({each.day for each in lines})
    first = world.pick(*days)
    lines = [each for each in lines if each.day >= first]
    if layout is transfers:
        lines = [each for each in lines if each.kind == "11"]
    if lines:
        world.command("import_statement", world.office.file(layout(account, lines)))
    booked = sum(map(len, world.bank.movements.values()))
    assert StatementLine.objects.count() == booked, "A line was lost, or counted twice"


def _check_whose(line, contract):
    if line.is_a_payment and line.payment.contract:
        assert line.payment.contract.customer == contract.customer, "It went to a stranger"


@operation(subjects.owing, weight=2)
def transfer_with_customer_number(world, contract):
    customer = contract.customer
    amount = world.pick(contract.balance, contract.balance, 1000)
    _check_whose(_book(world, customer.retailer, amount, f"{customer.number} ミホン"), contract)


@operation(subjects.owing, weight=2)
def transfer_in_a_relatives_name(world, contract):
    name = f"ミホン シンセキ{world.holder(contract).name[3:6]}"
    line = _book(world, contract.customer.retailer, contract.balance, name)
    if line.outcome == Outcome.SUSPENSE:
        whose = {"supply_point": contract.premises.supply_point, "start": contract.start_date}
        world.task("assign_payment", line.payment, **whose)


@operation(subjects.owing)
def receive_an_agents_settlement(world, contract):
    before = Payment.objects.count()
    _book(world, contract.customer.retailer, contract.balance, "カ)ミホンシユウノウダイコウ")
    assert Payment.objects.count() == before


@operation(subjects.owing)
def transfer_that_a_file_of_payments_repeats(world, contract):
    point, customer = contract.premises.supply_point, contract.customer
    line = _book(world, customer.retailer, contract.balance, f"{customer.number} ミホン")
    if line.outcome == Outcome.BY_NUMBER and line.payment.contract == contract:
        before = Payment.objects.count()
        transfer(world, point, line.amount)
        assert Payment.objects.count() == before, "One transfer was posted twice"


def _todays_transfers(world):
    standing = StatementLine.objects.filter(date=world.today, payment__reversed_date=None)
    return standing.exclude(payment=None).exclude(outcome=Outcome.CANCELLED)


@operation(_todays_transfers)
def bank_takes_a_transfer_back(world, line):
    back = _book(world, line.retailer, -line.amount, line.payer, kind="19")
    assert back.cancels.payment is None or back.cancels.payment.reversed_date


@operation(when=lambda world: world.bank.movements, weight=0.5)
def download_the_same_transfers_again(world):
    _download(world, world.pick(*world.bank.movements), world.pick(transfers, movements))


@operation(where(StatementLine, outcome__in=(Outcome.BY_NUMBER, Outcome.SUSPENSE)), weight=0.3)
def set_statement_line_aside(world, line):
    world.task("set_line_aside", line)


@operation(where(StatementLine, outcome=Outcome.OTHER), weight=0.5)
def take_statement_line(world, line):
    world.task("take_line", line)


@operation(where(PayerName, forgotten_date=None), weight=0.3)
def forget_payer(world, name):
    world.task("forget_payer", name)
