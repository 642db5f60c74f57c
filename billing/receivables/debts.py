"""A fresh look at what contracts owe."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from billing.books.money.bank_files import DebitItem
from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Payment
from billing.books.open_items import OpenItem
from billing.receivables.cases import Pause
from billing.receivables.ways_to_pay import Owed
from contracts.models import Contract
from core.db import among


class Unpaid(NamedTuple):
    amount: int
    obligation_date: date
    due_date: date
    ground_date: date


def unpaid_bills(contract_ids: Iterable[int]) -> dict[int, list[Unpaid]]:
    items = OpenItem.objects.filter(contract__in=among(contract_ids), bill__isnull=False)
    found = defaultdict(list)
    for contract_id, *values in items.values_list("contract", *Unpaid._fields):
        found[contract_id].append(Unpaid._make(values))
    return found


def overdue_yen(bills: Iterable[Unpaid | Owed], on: date) -> int:
    return sum(bill.amount for bill in bills if bill.due_date < on)


def paused(contract_ids: Iterable[int], on: date) -> set[int]:
    lasting = Q(until_date=None) | Q(until_date__gte=on)
    pauses = Pause.objects.filter(lasting, contract__in=among(contract_ids), ended_date=None)
    return set(pauses.values_list("contract", flat=True))


def being_collected(contract_ids: Iterable[int]) -> set[int]:
    """The money may already have left their account."""
    ids = among(contract_ids)
    debits = DebitItem.objects.filter(contract__in=ids, result=None).values_list(
        "contract", flat=True
    )
    cards = CardCharge.objects.filter(contract__in=ids, status__in=CardCharge.OPEN)
    return {*debits, *cards.values_list("contract", flat=True)}


def may_have_paid(contract: Contract) -> bool:
    unassigned = Payment.objects.in_suspense()
    return unassigned.filter(supply_point=contract.premises.supply_point).exists()


def write_offs(contract_ids: Iterable[int]) -> QuerySet[Payment]:
    own = Payment.objects.filter(contract__in=among(contract_ids), reversed_date=None)
    return own.filter(source=Payment.Source.WRITE_OFF)
