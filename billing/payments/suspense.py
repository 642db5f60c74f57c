"""Money that matched nobody: its likely owners, and giving it to one."""

from datetime import date
from difflib import SequenceMatcher
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from billing.books.money.kana import bank_kana
from billing.books.money.payments import Payment
from billing.books.open_items import OpenItem
from billing.payments import recording
from billing.payments.bank_statements import payers
from billing.payments.bank_statements.entered import PREFIX
from billing.payments.bank_statements.entries import days_near
from billing.payments.bank_statements.matching import contracts_numbered
from billing.payments.bank_statements.models import StatementLine
from billing.payments.bank_statements.names import name_key, numbers_in
from contracts.models import Contract
from core.narrowing import Narrow, everything
from core.text import search_key

CONSIDERED, SHOWN = 2000, 8


class Match(NamedTuple):
    contract: Contract
    reasons: list[str]


@transaction.atomic
def match(
    payment: Payment,
    contract: Contract,
    on: date,
    user_id: int | None = None,
    *,
    remember: bool = True,
) -> None:
    """Staff give it to a contract. Its payer's name is then that holder's, and not the last's."""
    recording.assign(payment, contract, on)
    if payment.source != Payment.Source.TRANSFER:
        return
    lines = StatementLine.objects.filter(payment=payment)
    lines.exclude(outcome=StatementLine.Outcome.ENTERED).update(
        outcome=StatementLine.Outcome.BY_STAFF, needs_check=False
    )
    if payment.holder_id:
        payers.forget(payment.payer, payment.holder_id, on)
    if remember and contract.holder.held_on(payment.date):
        payers.remember(payment.payer, contract.holder, user_id)


def paid_about_then(payment: Payment, contract: Contract) -> Payment | None:
    """One that the contract already has by another route, and that may be the same money."""
    like = contract.payments.filter(
        source=Payment.Source.TRANSFER,
        amount=payment.amount,
        date__in=days_near({payment.date}),
        reversed_date=None,
    ).exclude(pk=payment.pk)
    if payment.reference.startswith(PREFIX):
        return like.exclude(reference__startswith=PREFIX).first()
    return like.filter(reference__startswith=PREFIX).first()


def likely_matches(payment: Payment, narrow: Narrow = everything) -> list[Match]:
    same_amount = OpenItem.objects.filter(amount=payment.amount).values_list("contract", flat=True)
    owing = set(same_amount[:CONSIDERED])
    numbered = {pk for ids in contracts_numbered(numbers_in(payment.payer)).values() for pk in ids}
    known = payers.remembered().filter(key=name_key(payment.payer)).exclude(contract=None)
    hints = {
        _("Owes this amount"): owing,
        _("Its number is in the payer's name"): numbered,
        _("This payer has paid for it before"): set(known.values_list("contract", flat=True)),
    }
    ids = {pk for each in hints.values() for pk in each}
    if key := search_key(payment.payer):
        ids.update(
            Contract.objects.filter(customer__search_key__contains=key).values_list(
                "pk", flat=True
            )[:CONSIDERED]
        )
    ids.update(
        Contract.objects.filter(premises__supply_point=payment.supply_point).values_list(
            "pk", flat=True
        )
    )
    matches = [
        Match(contract, _reasons(payment, contract, hints))
        for contract in narrow(Contract.objects.filter(pk__in=ids)).select_related(
            "customer", "premises"
        )
    ]
    return sorted(matches, key=lambda each: (-len(each.reasons), each.contract.pk))[:SHOWN]


def _reasons(payment: Payment, contract: Contract, hints: dict[str, set[int]]) -> list[str]:
    payer, holder = [
        bank_kana(name).replace(" ", "") for name in (payment.payer, contract.customer.kana)
    ]
    wrong_digits = sum(
        a != b for a, b in zip(payment.supply_point, contract.premises.supply_point, strict=False)
    )
    found = {reason: contract.pk in ids for reason, ids in hints.items()} | {
        _("Similar name"): SequenceMatcher(None, payer, holder).ratio() >= 0.8
        or search_key(payment.payer) == search_key(contract.customer.name),
        _("Similar supply point number"): bool(payment.supply_point) and wrong_digits <= 2,
    }
    return [reason for reason, holds in found.items() if holds]
