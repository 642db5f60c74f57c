"""Tells a new holder of the debts and credit that pass to them. The bills themselves do not."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial

from django.db.models import Q
from django.utils.translation import gettext as _

from billing.collections.debts import being_collected
from billing.collections.models import Notice
from billing.collections.notices import give_notices, worded
from billing.receivables.models import OpenItem
from core import wording


def tell_of_balance(contract_id: int, on: date) -> None:
    """At a name change."""
    if items := _inherited(contract_id):
        give_notices([_notice(contract_id, items, 0)], on)


def tell_of_differences(differences: Mapping[int, int], on: date) -> None:
    """A bill of an earlier holder's has been issued, corrected or cancelled since."""
    give_notices([_notice(pk, _inherited(pk), yen) for pk, yen in differences.items()], on)


def _inherited(contract_id: int) -> list[OpenItem]:
    theirs = Q(bill__holder__until_date__isnull=False) | Q(amount__lt=0)
    return list(OpenItem.objects.filter(theirs, contract=contract_id).order_by("due_date"))


def _notice(contract_id: int, items: list[OpenItem], difference: int) -> Notice:
    write = partial(_words, items, difference, bool(being_collected([contract_id])))
    notice = worded(contract_id, Notice.Kind.INHERITED, write, f"/payments/?contract={contract_id}")
    notice.amount = sum(item.amount for item in items if item.amount > 0)
    return notice


def _words(items: list[OpenItem], difference: int, is_under_way: bool) -> Iterator[object]:
    yield Notice.Kind.INHERITED.label
    yield _("When the contract passed to you, so did its unpaid charges and any credit.")
    if difference:
        yield _("Charges from before the name change have changed your balance by %(amount)s.") % {
            "amount": wording.yen(difference, signed=True)
        }
    for item in items:
        amount = {"amount": wording.yen(abs(item.amount))}
        if item.due_date is None:
            yield _("You have a credit of %(amount)s.") % amount
            continue
        due = {"date": wording.long_date(item.due_date)}
        yield _("%(amount)s is unpaid, and its due date is %(date)s.") % (amount | due)
        if item.free_date and item.free_date < item.due_date:
            yield f"{_('Last day at the early price')}：{wording.long_date(item.free_date)}"
    if is_under_way:
        yield _("A payment is already under way. Please check what is left before you pay.")
