"""What a debit file is to ask of each contract. It only reads."""

from datetime import date
from itertools import groupby
from typing import NamedTuple

from billing.books.money import zengin
from billing.books.money.bank_accounts import BankAccount
from billing.books.money.payments import Method
from billing.payments.clearance import Collect
from billing.receivables.clearance.asking import why_not
from billing.receivables.clearance.facts import Facts
from billing.receivables.ways_to_pay import Way, delay_is_ours
from core.db import among, prefer_indexes


class Debits(NamedTuple):
    # One for each contract.
    lines: list[zengin.Line]
    # One for each bill: `ITEM_COLUMNS`, less the file.
    items: list[tuple[object, ...]]


def debits_of(contract_ids: list[int], day: date, on: date) -> Debits:
    prefer_indexes()
    now, found = Facts(contract_ids, on), Debits([], [])
    due = [
        each.owed
        for bills in now.open_bills.values()
        for each in bills
        if each.way is Way.DEBIT and each.owed.obligation_date <= day
    ]
    methods = Method.objects.filter(pk__in=among({owed.method_id or 0 for owed in due}))
    facts = methods.values_list("pk", "details", "novelty")
    mandates = {pk: (details, novelty) for pk, details, novelty in facts}
    for contract_id, group in groupby(due, lambda owed: owed.contract_id):
        asked = list(group)
        amount, method_id = sum(owed.amount for owed in asked), asked[0].method_id or 0
        if why_not(Collect(contract_id, method_id, amount), on, now):
            continue
        ours, (details, novelty) = delay_is_ours(asked), mandates[method_id]
        found.items.extend((contract_id, o.bill_id, o.method_id, o.amount, ours) for o in asked)
        found.lines.append(zengin.Line(BankAccount(**details), amount, contract_id, novelty))
    return found
