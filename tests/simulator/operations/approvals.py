"""Approvals that wait while other things happen, and changes to our own accounts."""

from billing.books.ledger import Entry
from billing.books.money.bank_files import BankSettings
from billing.books.money.deposits import Deposit
from billing.books.money.payments import Refund
from portal.oversight.models import Approval
from portal.oversight.second_person import is_in_force
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where


def _only_ask(world, name, record, **data):
    before = Entry.objects.count()
    if world.ask(name, record, **data):
        assert Entry.objects.count() == before, f"{name} moved money before its approval"


@operation(subjects.owing, weight=0.5)
def ask_for_a_write_off(world, contract):
    _only_ask(world, "write_off", contract, amount=contract.balance)


@operation(subjects.in_credit)
def ask_for_a_cash_refund(world, contract):
    _only_ask(world, "refund", contract, amount=-contract.balance, way=Refund.Way.CASH)


@operation(where(Deposit, closed_date=None), weight=0.3)
def ask_to_return_a_deposit(world, deposit):
    _only_ask(world, "return_deposit", deposit)


@operation(where(Approval, approved=None), weight=0.7)
def approve_what_has_waited(world, approval):
    last = Refund.objects.order_by("pk").values_list("pk", flat=True).last() or 0
    world.approve(approval.pk)
    seen = {(each["holder_id"], each["amount"]) for each in approval.matters}
    paid = set(Refund.objects.filter(pk__gt=last).values_list("holder", "amount"))
    assert paid <= seen, f"{paid} was refunded, though the approval showed {seen}"


@operation(weight=0.2)
def switch_second_approvals(world):
    world.command("second_person", "off" if is_in_force() else "on", "--reason", "見本")


@operation(where(BankSettings), weight=0.2)
def change_our_account(world, bank):
    account = bank.account | {
        "account_type": bank.account["type"],
        "number": 7_000_000 + world.serial(),
    }
    flags = "line_ends end_mark failures_only postal_middle_digits is_main".split()
    ticked = {name: "on" for name in flags if getattr(bank, name)}
    served = ",".join(bank.banks)
    world.task("change_bank", bank, sender_code=bank.sender_code, banks=served, **account, **ticked)
