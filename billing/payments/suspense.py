"""Likely owners for money that matched nobody."""

from difflib import SequenceMatcher
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.payments.bank.kana import bank_kana
from billing.payments.models import Payment
from billing.receivables.models import OpenItem
from contracts.models import Contract
from core.text import search_key

CONSIDERED, SHOWN = 2000, 8


class Match(NamedTuple):
    contract: Contract
    reasons: list[str]


def likely_matches(payment: Payment) -> list[Match]:
    same_amount = OpenItem.objects.filter(amount=payment.amount).values_list("contract", flat=True)
    owing = set(same_amount[:CONSIDERED])
    ids = set(owing)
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
        Match(contract, _reasons(payment, contract, owes_it=contract.pk in owing))
        for contract in Contract.objects.filter(pk__in=ids).select_related("customer", "premises")
    ]
    return sorted(matches, key=lambda match: (-len(match.reasons), match.contract.pk))[:SHOWN]


def _reasons(payment: Payment, contract: Contract, *, owes_it: bool) -> list[str]:
    payer, holder = [
        bank_kana(name).replace(" ", "") for name in (payment.payer, contract.customer.kana)
    ]
    wrong_digits = sum(
        a != b for a, b in zip(payment.supply_point, contract.premises.supply_point, strict=False)
    )
    found = {
        _("Owes this amount"): owes_it,
        _("Similar name"): SequenceMatcher(None, payer, holder).ratio() >= 0.8
        or search_key(payment.payer) == search_key(contract.customer.name),
        _("Similar supply point number"): bool(payment.supply_point) and wrong_digits <= 2,
    }
    return [reason for reason, holds in found.items() if holds]
