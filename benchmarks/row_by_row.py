"""The usual way to bill, for comparison: a few queries and a transaction for each contract.

It shares the real rating, handles only ordinary months, and prints its bills a second.
"""

# ruff: noqa: E402
import os
import time

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
django.setup()

from django.db import transaction

from benchmarks import workload
from billing.books.bases import basis_ids
from billing.books.bills import BILL_READY, Bill
from billing.books.ledger import Entry
from billing.books.open_items import OpenItem
from billing.books.posting import Billed, for_bill
from billing.books.replay import OPEN_COLUMNS
from billing.facts.tariffs import stored_tariffs
from billing.rating.allocation import deadlines
from billing.rating.charges import price_period
from billing.rating.dates import Occasion, payment_dates
from billing.rating.period import Period
from billing.rating.steps import clause_numbers, pack
from billing.rating.tariff import Tariff, Tariffs
from contracts.models import Contract
from core.models import Message

SAMPLE = 2000


@transaction.atomic
def bill(contract: Contract, tariffs: Tariffs, bases: dict[Tariff, int]) -> bool:
    on, customer, premises = workload.billing_day(0), contract.customer, contract.premises
    reading = contract.readings.filter(void=False).order_by("date").last()
    if reading is None or reading.value is None or contract.bills.exists():
        return False
    period = Period(
        contract.start_date,
        reading.date,
        reading.value - contract.start_value,
        discount=contract.discount,
    )
    tariff = tariffs.for_period(contract.plan, period.start, period.end)
    charge = price_period(period, tariff)
    dates = payment_dates(Occasion(period.end, period.closes, on), tariff.edition)
    assert dates
    if tariff not in bases:
        bases |= basis_ids([tariff])
    made = Bill.objects.create(
        contract=contract,
        sequence=1,
        gas=True,
        untaxed=0,
        basis_id=bases[tariff],
        start_date=period.start,
        end_date=period.end,
        closes=period.closes,
        usage=period.usage,
        indexes=f"{contract.first_meter_id}:{reading.value}",
        charge=charge.yen,
        charge_tax=charge.tax,
        total=charge.yen,
        tax=charge.tax,
        issue_date=on,
        obligation_date=dates.obligation,
        early_date=dates.early,
        due_date=dates.due,
        customer_number=customer.number,
        customer_name=customer.name,
        postcode=premises.postcode,
        address=premises.address,
        working=pack([*charge.steps, *dates.steps], clause_numbers(tariff.edition.clauses)),
    )
    for posting in for_bill(
        customer.retailer_id, contract.pk, made.pk, on, Billed(charge.yen, charge.tax, 0)
    ):
        Entry.objects.create(**posting._asdict())
    days = deadlines(dates.obligation, dates.due, dates.early, tariff.edition)
    OpenItem.objects.create(
        **dict(zip(OPEN_COLUMNS, (contract.pk, made.pk, made.total, *days), strict=True))
    )
    Message.objects.create(topic=BILL_READY, recipient=customer.email, payload=str(made.pk))
    return True


def main() -> None:
    tariffs, bases, began = stored_tariffs(), dict[Tariff, int](), time.perf_counter()
    contracts = Contract.objects.select_related("customer", "premises").order_by("pk")[:SAMPLE]
    count = sum(bill(contract, tariffs, bases) for contract in contracts)
    print(count / (time.perf_counter() - began))


if __name__ == "__main__":
    main()
