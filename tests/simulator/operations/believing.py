"""Money that is reported oddly, and gas that is paid with electricity."""

from datetime import timedelta

from billing.books.bills import Bill
from billing.books.money.bank_files import Batch
from billing.books.money.payments import Payment
from tests.simulator import subjects
from tests.simulator.operations import bank
from tests.simulator.operations.base import operation
from tests.simulator.operations.customer import transfer


@operation(subjects.owing, weight=0.6)
def pay_dated_ahead(world, contract):
    reference, days = f"R{world.serial()}", world.pick(2, 20, 365)
    # It is the money of whoever holds the contract when it is reported.
    world.register.payers[reference] = world.register.holder(contract.pk)
    transfer(world, contract.premises.supply_point, contract.balance, -days, reference=reference)


@operation(lambda world: Payment.objects.ahead())
def reverse_payment_dated_ahead(world, payment):
    world.task("reverse_payment", payment)


@operation(subjects.owing, weight=0.4)
def pay_with_a_reference_that_loses_its_zeros(world, contract):
    point, number, before = contract.premises.supply_point, world.serial(), Payment.objects.count()
    transfer(world, point, 1000, reference=f"000{number}")
    stored = Payment.objects.count()
    transfer(world, point, 1000, reference=str(number))
    assert before < stored == Payment.objects.count()


def _debits_to_come(world):
    live = Batch.objects.filter(status=Batch.Status.LIVE, kind=Batch.Kind.DEBIT)
    return live.filter(date__gt=world.today)


@operation(_debits_to_come, weight=0.4)
def post_debit_results_early(world, batch):
    bank.post_debit_results.act(world, batch)


def _pallet_bills(world):
    return Bill.objects.periods().filter(contract__plan__startswith="cde-")


@operation(_pallet_bills, weight=0.3)
def pay_with_electricity(world, bill):
    row = {"supply_point": bill.contract.premises.supply_point, "month": f"{bill.month:%Y-%m}"}
    day = bill.obligation_date + timedelta(world.pick(0, 6))
    world.load("electricity_dates", [row | {"date": day, "paid_together": world.pick(1, 1, 0)}])
