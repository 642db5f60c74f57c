"""A contract's recent bills and readings, for under another record's page."""

from typing import Any

from django.db.models import QuerySet

from billing.books.bills import Bill
from contracts.models import Contract, Meter

RECENT = 26


def meters_of(contract: Contract) -> QuerySet[Meter]:
    return contract.premises.meter_set.select_related("error").order_by("pk")


def history_of(contract: Contract) -> dict[str, Any]:
    bills = Bill.objects.filter(contract=contract).select_related("reversal")
    return {
        "bills": bills.order_by("-end_date", "-pk")[:RECENT],
        "readings": contract.readings.select_related("meter").order_by("-date", "-pk")[:RECENT],
        "meters": meters_of(contract),
    }
