"""Tells a holder that an account of theirs has changed, so that they notice if it was not them."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import TypeVar

from django.utils.translation import gettext as _

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.payments import Method, Refund
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from core.wording import yen

Paying = TypeVar("Paying", Method, Refund)


def if_it_was_not_you() -> str:
    return _("If you did not ask for this, please telephone us at once.")


def tell_of_applications(methods: Iterable[Method], on: date) -> None:
    def words(method: Method) -> str:
        return _("We have been asked to change how you pay to: %(method)s.") % {"method": method}

    give_notices([_letter(each, words) for each in methods], on)


def tell_of_methods(methods: Iterable[Method], on: date) -> None:
    def words(method: Method) -> str:
        return _("From now on you pay by: %(method)s.") % {"method": method}

    give_notices([_letter(each, words) for each in methods], on)


def tell_of_refund(refund: Refund, on: date) -> None:
    def words(refund: Refund) -> str:
        facts = {"amount": yen(refund.amount), "account": BankAccount(**refund.details)}
        return _("We will refund %(amount)s to this account: %(account)s.") % facts

    give_notices([_letter(refund, words)], on)


def _letter(record: Paying, words: Callable[[Paying], str]) -> Notice:
    return worded(
        record.contract_id,
        Notice.Kind.DETAILS,
        lambda: (_("About your payment details"), words(record), if_it_was_not_you()),
        holder_id=record.holder_id,
    )
