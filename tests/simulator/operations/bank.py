"""Mandates, and the files that go to and come from the bank and the stores' agent."""

from datetime import timedelta

import holidays

from billing.books.money.bank_files import Batch
from billing.books.money.payments import Method, Payment, Refund
from contracts.models import Retailer
from core.calendar import DAY
from tests.simulator import subjects
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where

_CLOSED = holidays.Japan(categories=("public", "bank"))
# No money, mostly. Then no such account, stopped by its holder, and stopped by us.
_FAILURES = "111238"


def _transfer_day(world, retailer):
    day = world.today + timedelta(days=6)
    # A cancelled file's day too: if the bank ran it, only staff could tell the two results apart.
    taken = set(Batch.objects.filter(retailer=retailer).values_list("date", flat=True))
    while day.weekday() > 4 or day in _CLOSED or day in taken:
        day += DAY
    return day


def _write(world, task, retailer):
    before = list(Batch.objects.values_list("pk", flat=True))
    world.task(task, retailer=retailer.pk, date=_transfer_day(world, retailer))
    for batch in Batch.objects.exclude(pk__in=before).order_by("pk"):
        world.bank.receive(batch, world.download("download_batch", batch))


def _without_method(world):
    return subjects.staying(world).exclude(methods__status=Method.Status.ACTIVE)


@operation(_without_method)
def import_mandate(world, contract):
    account = world.means.new_account(world.holder(contract))
    row = {"supply_point": contract.premises.supply_point, "account_number": account.pop("number")}
    world.load("mandates", [row | account])


@operation(where(Method, kind=Method.Kind.DEBIT, status=Method.Status.PENDING), weight=3)
def approve_mandate(world, method):
    world.task("activate_method", method)


def _with_debits_to_ask(world):
    debited = subjects.owing(world).filter(subjects.paying_by(Method.Kind.DEBIT))
    return Retailer.objects.filter(pk__in=debited.values("customer__retailer"))


@operation(_with_debits_to_ask, weight=2)
def write_debit_file(world, retailer):
    _write(world, "request_debits", retailer)


def _with_refunds_to_send(world):
    waiting = Refund.objects.filter(way=Refund.Way.BANK, status=Refund.Status.ORDERED, batch=None)
    return Retailer.objects.filter(pk__in=waiting.values("contract__customer__retailer"))


@operation(_with_refunds_to_send, weight=2)
def write_refund_file(world, retailer):
    _write(world, "request_refunds", retailer)


def _live(world):
    return Batch.objects.filter(status=Batch.Status.LIVE)


@operation(lambda world: _live(world).filter(date__gt=world.today))
def cancel_bank_file(world, batch):
    world.task("cancel_batch", batch)


@operation(lambda world: _live(world).filter(kind=Batch.Kind.DEBIT, date__lt=world.today))
def post_debit_results(world, batch):
    asked = world.bank.contracts_in(batch)
    failures = {pk: world.pick(*_FAILURES) for pk in asked if world.chance(0.35)}
    world.tell(f"    the bank's codes: {[failures.get(pk, '0') for pk in asked]}")
    world.command("import_debit_results", world.office.file(world.bank.answer(batch, failures)))


def _past_debits(world, status):
    """The audit rightly objects to a debit of what a deposit has paid, and no clerk can mend it."""
    past = Batch.objects.filter(kind=Batch.Kind.DEBIT, status=status, date__lt=world.today)
    return past.exclude(items__contract__deposits__isnull=False)


@operation(lambda world: _past_debits(world, Batch.Status.CANCELLED), weight=3)
def run_cancelled_file(world, batch):
    post_debit_results.act(world, batch)
    batch.refresh_from_db()
    assert batch.needs_check, "Nobody was told that a cancelled file had been run"


@operation(lambda world: _past_debits(world, Batch.Status.LIVE), weight=0.3)
def run_debit_file_twice(world, batch):
    world.command("import_debit_results", world.office.file(world.bank.answer_twice(batch)))
    again = Batch.objects.latest("pk")
    assert (again.oddity, again.collected) == (Batch.Oddity.TWICE, batch.total)


@operation(when=lambda world: world.bank.results, weight=0.5)
def repeat_debit_results(world):
    before = Payment.objects.count()
    world.command("import_debit_results", world.office.file(world.pick(*world.bank.results)))
    assert Payment.objects.count() == before


@operation(lambda world: _live(world).filter(kind=Batch.Kind.REFUND, date__lte=world.today))
def confirm_refund_file(world, batch):
    world.task("confirm_refunds", batch)


def _repeat(world, what):
    world.command(f"import_{what}", world.office.file(world.pick(*world.files[what])))


@operation()
def repeat_mandate_file(world):
    _repeat(world, "mandates")


@operation(when=lambda world: "payments" in world.files, weight=0.5)
def repeat_payment_file(world):
    _repeat(world, "payments")


def report_from_till(world, till, kind, **more):
    row = {"種別": kind, "収納日": f"{till.day:%Y%m%d}", "収納時刻": "1230"}
    world.load("store_payments", [row | {"バーコード情報": till.barcode} | more])


@operation(lambda world: world.slips_at_tills, weight=2)
def confirm_store_payment(world, till):
    """確報."""
    world.slips_at_tills.remove(till)
    report_from_till(world, till, "02")


@operation(lambda world: world.slips_at_tills)
def cancel_store_payment(world, till):
    """取消."""
    world.slips_at_tills.remove(till)
    report_from_till(world, till, "03")


@operation(lambda world: world.slips_at_tills, weight=0.5)
def correct_store_payment(world, till):
    """郵便振替訂正."""
    world.slips_at_tills.remove(till)
    amount = max(int(till.barcode[37:43]) + world.pick(-100, 100), 0)
    report_from_till(world, till, "22", amount=amount)
