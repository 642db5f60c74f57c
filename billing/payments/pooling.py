"""Money that the terms apply across contracts: those on one statement, or all of one customer's."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q

from billing.books.money.payments import Payment
from billing.books.open_items import OpenItem
from billing.books.replay import load_books, settlement_of
from billing.payments.placing import move
from billing.receivables.settling import resettle
from billing.receivables.ways_to_pay import Owed, Unsettled, unsettled
from contracts.editions import stored_catalogue
from contracts.locks import lock_contracts
from contracts.models import Contract, Holder
from core.db import among, array, fetch, prefer_indexes
from core.failures import alone

Pool = frozenset[int]

_OTHERS = """
SELECT c.id, other.id FROM contracts_contract c, LATERAL (
    SELECT id FROM contracts_contract WHERE statement_group = c.statement_group AND id <> c.id
    UNION ALL SELECT id FROM contracts_contract WHERE customer_id = c.customer_id AND id <> c.id
    AND EXISTS (SELECT FROM contracts_contract WHERE customer_id = c.customer_id AND plan = ANY(%s))
) other WHERE c.id = ANY(%s::bigint[])
"""


def pools_of(contract_ids: Collection[int], on: date) -> set[Pool]:
    """Only for those that share their money with another."""
    if not contract_ids:
        return set()
    found: dict[int, set[int]] = defaultdict(set)
    for pk, other in fetch(_OTHERS, [_pooled_plans(on), array(contract_ids)]):
        found[pk] |= {pk, other}
    return {frozenset(ids) for ids in found.values()}


def _pooled_plans(on: date) -> list[str]:
    catalogue = stored_catalogue()
    return [p for p in catalogue.plan_codes if catalogue.in_force(p, on).provisions.oldest_first]


def lock_with_pools(contract_ids: Collection[int], on: date) -> set[Pool]:
    """The first lock of any work that may go on to record a payment, so that it asks only once."""
    lock_contracts([*contract_ids, *(pk for pool in pools_of(contract_ids, on) for pk in pool)])
    # A name change may have come while the lock was awaited.
    return pools_of(contract_ids, on)


def spread(arrived: Sequence[Payment], pools: set[Pool], on: date) -> set[int]:
    """Takes new money to each pool's oldest debts. Returns the contracts whose money changed."""
    money = [p for p in arrived if p.contract_id and p.is_money and not p.fee_bill_id]
    gone = _former_holders(money)
    changed = _spread([p for p in money if p.holder_id not in gone], pools, on)
    for payment in money:
        if payment.holder_id in gone:
            changed |= _spread([payment], _as_it_was(payment, gone[payment.holder_id], on), on)
    return changed


def _as_it_was(payment: Payment, customer_id: int, on: date) -> set[Pool]:
    """It was paid before a name change took its contract out of the payer's pool."""
    own, shared = Contract.objects.filter(customer=customer_id), _pooled_plans(on)
    either = Contract.objects.filter(Q(customer=customer_id) | Q(pk=payment.contract_id))
    if not either.filter(plan__in=shared).exists():
        own = own.exclude(statement_group=None)
    others = list(own.values_list("pk", flat=True))
    lock_contracts(others)
    return {frozenset([payment.contract_id or 0, *others])} if others else set()


def _spread(money: Sequence[Payment], pools: set[Pool], on: date) -> set[int]:
    own: dict[int | None, list[Payment]] = defaultdict(list)
    for payment in money:
        own[payment.contract_id].append(payment)
    debts, changed = _debts(pools, on), set[int]()
    for pool in sorted(pools, key=min):
        payments = sorted((p for pk in pool for p in own.pop(pk, ())), key=lambda p: (p.date, p.pk))
        paid_on = {payment.contract_id for payment in payments}
        bills = _in_order((bill for pk in pool for bill in debts[pk]), paid_on)
        shares = _shares(bills, sum(payment.amount for payment in payments))
        spare = []
        for payment in payments:
            kept = min(payment.amount, shares[payment.contract_id or 0])
            shares[payment.contract_id or 0] -= kept
            spare.append((payment, payment.amount - kept))
        changed |= _hand_out(spare, shares, on)
    return changed


def apply_credits(on: date) -> None:
    """The day's work: a credit on one contract pays what has since been billed on another."""
    in_credit = OpenItem.objects.filter(due_date=None, amount__lt=0)
    pools = pools_of(list(in_credit.values_list("contract", flat=True)), on)
    debts = _debts(pools, on)
    for pool in sorted(pools, key=min):
        if any(debts[pk] for pk in pool):
            with alone(Contract(pk=min(pool))):
                _apply_credit(min(pool), on)


@transaction.atomic
def _apply_credit(contract_id: int, on: date) -> None:
    prefer_indexes()
    for pool in lock_with_pools([contract_id], on):
        left = {
            c.id: c.amount for books in load_books(sorted(pool)) for c in settlement_of(books).spare
        }
        found = Payment.objects.filter(pk__in=left).exclude(source__in=Payment.BOOK_ONLY)
        # An earlier holder's credit stays on the contract that it passed on with.
        gone = _former_holders(found)
        spare = [(p, left[p.pk]) for p in found.order_by("date", "pk") if p.holder_id not in gone]
        bills = _in_order((bill for bills in _debts([pool], on).values() for bill in bills), ())
        shares = _shares(bills, sum(yen for _payment, yen in spare))
        resettle(sorted(_hand_out(spare, shares, on)), on)


def _former_holders(payments: Iterable[Payment]) -> dict[int | None, int]:
    """The customer of each that has since passed the contract on."""
    holders = Holder.objects.filter(pk__in=among(p.holder_id or 0 for p in payments))
    return dict(holders.exclude(until_date=None).values_list("pk", "customer"))


def _debts(pools: Iterable[Pool], on: date) -> dict[int, list[Unsettled]]:
    """One that is with the bank or the card company would be paid twice."""
    found = defaultdict(list)
    if ids := {pk for pool in pools for pk in pool}:
        for each in unsettled(ids, on):
            if not each.owed.in_flight:
                found[each.owed.contract_id].append(each)
    return found


def _in_order(bills: Iterable[Unsettled], paid_on: Collection[int | None]) -> list[Owed]:
    def place(each: Unsettled) -> tuple[object, ...]:
        owed = each.owed
        is_elsewhere = owed.contract_id not in paid_on
        # What we have yet to collect, or have agreed to wait for, puts no other bill in arrears.
        can_wait = not each.can_be_demanded or owed.paused or owed.with_agency
        return (
            is_elsewhere and can_wait,
            owed.is_fee,
            owed.obligation_date,
            is_elsewhere,
            owed.bill_id,
        )

    return [each.owed for each in sorted(bills, key=place)]


def _shares(bills: Iterable[Owed], yen: int) -> Counter[int]:
    """What each contract gets, when this much pays the bills in order."""
    shares: Counter[int] = Counter()
    for bill in bills:
        shares[bill.contract_id] += min(yen, bill.amount)
        yen -= min(yen, bill.amount)
    return shares


def _hand_out(spare: Iterable[tuple[Payment, int]], shares: Counter[int], on: date) -> set[int]:
    changed = set()
    for payment, left in spare:
        source = payment.contract_id or 0
        for contract_id, wanted in shares.items():
            if contract_id != source and (yen := min(left, wanted)):
                move(payment, yen, contract_id, on, by_terms=True)
                shares[contract_id] -= yen
                left -= yen
                changed |= {source, contract_id}
    return changed
