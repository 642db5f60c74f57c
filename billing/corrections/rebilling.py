"""Corrections to one contract's bills or to the facts of the contract itself."""

from datetime import date

from billing.bills.models import Bill
from billing.changes.plans import correct_current
from billing.corrections.requesting import Why, recheck
from billing.metering.handovers import check_start
from billing.metering.mending import question_next_reading
from contracts.editions import stored_catalogue
from contracts.locks import lock_all_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop


def rebill(contract: Contract, first: date, last: date, why: Why) -> list[int]:
    """Reissue the periods that end from `first` to `last`, with everything as it is now."""
    lock_all_contracts()
    bills = Bill.objects.filter(contract=contract, end_date__range=(first, last))
    if not recheck(bills, why, always=True):
        raise Problem(gettext_noop("No standing bill ends between those days."))
    return [contract.pk]


def correct_contract(contract: Contract, why: Why) -> list[int]:
    """Store facts that were wrong from the start. `contract` carries the right ones."""
    lock_all_contracts()
    edition = stored_catalogue().newest(contract.plan)
    if edition.retailer.code != contract.customer.retailer.code:
        raise Problem(gettext_noop("That plan belongs to another retailer."))
    edition.plans[contract.plan].check_discount(contract.discount)
    before = Contract.objects.filter(premises=contract.premises, start_date__lt=contract.start_date)
    if earlier := before.order_by("start_date").last():
        check_start(earlier, contract.first_meter.serial, contract.start_value)
    if not Contract.objects.filter(pk=contract.pk, start_value=contract.start_value).exists():
        question_next_reading(contract, date.min)
    correct_current(contract)
    contract.save(
        update_fields=["plan", "discount", "start_value", "previous_usage", "annual_volume"]
    )
    recheck(Bill.objects.filter(contract=contract), why)
    return [contract.pk]
