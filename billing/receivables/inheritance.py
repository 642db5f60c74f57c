"""Tells a new holder of the debts and credit that pass to them. The bills themselves do not."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from billing.books.open_items import Addition, OpenItem
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from billing.receivables.debts import being_collected, write_offs
from core import wording


class _Inheritance(NamedTuple):
    items: list[OpenItem]
    # Late amounts and fees that wait for the next bill.
    unbilled: int
    written_off: int
    is_under_way: bool


def tell_of_balance(contract_id: int, on: date) -> None:
    """At a name change, and when a debit that was out at the time has failed."""
    found = _inherited(contract_id)
    if found.items or found.unbilled or found.written_off:
        give_notices([_notice(contract_id, found, 0)], on)


def tell_of_differences(differences: Mapping[int, int], on: date) -> None:
    """A bill of an earlier holder's has been issued, corrected or cancelled since."""
    for pk, yen in differences.items():
        found = _inherited(pk)._replace(unbilled=0, written_off=0)
        give_notices([_notice(pk, found, yen)], on)


def _inherited(contract_id: int) -> _Inheritance:
    theirs = Q(bill__holder__until_date__isnull=False) | Q(amount__lt=0)
    waiting = Addition.objects.filter(contract=contract_id, bill=None)
    return _Inheritance(
        list(OpenItem.objects.filter(theirs, contract=contract_id).order_by("due_date")),
        sum(each.amount for each in waiting),
        sum(each.amount for each in write_offs([contract_id])),
        bool(being_collected([contract_id])),
    )


def _notice(contract_id: int, found: _Inheritance, difference: int) -> Notice:
    write = partial(_words, found, difference)
    notice = worded(contract_id, Notice.Kind.INHERITED, write, f"/payments/?contract={contract_id}")
    if not found.is_under_way:
        notice.amount = sum(item.amount for item in found.items if item.amount > 0)
    return notice


def _words(found: _Inheritance, difference: int) -> Iterator[object]:
    yield Notice.Kind.INHERITED.label
    yield _("When the contract passed to you, so did its unpaid charges and any credit.")
    if difference:
        words = _("Charges from before the name change have changed your balance by %(amount)s.")
        yield words % {"amount": wording.yen(difference, signed=True)}
    for item in found.items:
        yield from _item_words(item)
    if found.is_under_way:
        yield _("A payment is already under way. Please check what is left before you pay.")
    if found.unbilled:
        words = _("%(amount)s of late amounts or fees from before will be on your next bill.")
        yield words % {"amount": wording.yen(found.unbilled)}
    if found.written_off:
        words = _("We are not asking for an older debt of %(amount)s, but any credit goes to it.")
        yield words % {"amount": wording.yen(found.written_off)}


def _item_words(item: OpenItem) -> Iterator[str]:
    amount = {"amount": wording.yen(abs(item.amount))}
    if item.due_date is None:
        yield _("You have a credit of %(amount)s.") % amount
        return
    due = {"date": wording.long_date(item.due_date)}
    yield _("%(amount)s is unpaid, and its due date is %(date)s.") % (amount | due)
    if item.free_date and item.free_date < item.due_date:
        yield f"{_('Last day at the early price')}：{wording.long_date(item.free_date)}"
