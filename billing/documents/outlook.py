"""What a contract owes in all, and how and when each part will be paid."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.money.bank_files import DebitItem
from billing.books.money.payments import Method, Payment
from billing.payments import methods
from billing.payments.recording import amount_owed
from billing.receivables.cases import Pause
from billing.receivables.ways_to_pay import Unsettled, Way, unsettled
from contracts.models import Contract
from contracts.models.contracts import SINCE_NAME_CHANGE
from core import wording

_AGREED = Pause.Kind.LATER_DATE, Pause.Kind.INSTALMENTS


class Unpaid(NamedTuple):
    bill: Bill
    amount: int
    due_date: date
    is_overdue: bool


class Plan(NamedTuple):
    """One way in which some of it is to be paid."""

    words: str
    amount: int


@dataclass(frozen=True)
class Outlook:
    # Negative for a credit.
    balance: int
    unpaid: list[Unpaid]
    plans: list[Plan]
    has_slips: bool
    method: Method | None
    last_payment: Payment | None
    # Then owing nothing does not mean that they have paid.
    has_write_off: bool

    @property
    def credit(self) -> int:
        return max(-self.balance, 0)

    @property
    def overdue(self) -> int:
        return sum(each.amount for each in self.unpaid if each.is_overdue)


def outlook_of(contract: Contract, on: date, owed: list[Unsettled] | None = None) -> Outlook:
    """`owed` is its `unsettled` bills, for a caller that has them already."""
    owed = unsettled([contract.pk], on) if owed is None else owed
    bills = Bill.objects.select_related("holder").in_bulk(each.owed.bill_id for each in owed)
    paid = contract.payments.filter(SINCE_NAME_CHANGE, reversed_date=None).order_by("date", "pk")
    plans = _with_the_bank(contract, on)
    rest = [each for each in owed if not (plans and each.owed.in_flight)]
    agreed = (
        contract.pauses.filter(kind__in=_AGREED, ended_date=None).exclude(until_date__lt=on).last()
    )
    if agreed:
        covered = [each for each in rest if _is_covered(bills[each.owed.bill_id], agreed)]
        plans += _as_agreed(agreed, sum(each.owed.amount for each in covered))
        rest = [each for each in rest if each not in covered]
    for each in rest:
        plans[_words(each, bills[each.owed.bill_id], contract, on)] += each.owed.amount
    return Outlook(
        amount_owed(contract),
        [
            Unpaid(bills[o.bill_id], o.amount, o.due_date, each.is_overdue(on) and not o.paused)
            for each in owed
            for o in [each.owed]
        ],
        [Plan(*each) for each in plans.items()],
        any(each.has_slip for each in owed),
        methods.current(contract),
        paid.exclude(source__in=[*Payment.BOOK_ONLY, Payment.Source.CREDIT]).last(),
        paid.filter(source=Payment.Source.WRITE_OFF).exists(),
    )


def _with_the_bank(contract: Contract, on: date) -> Counter[str]:
    """It takes what it was asked for, whatever has been paid or corrected since."""
    plans, asked = Counter[str](), DebitItem.objects.filter(contract=contract, result=None)
    for day, yen, left in asked.values_list("batch__date", "amount", "method__holder__until_date"):
        if left:
            words = _("From the earlier holder's account, on %(date)s")
        elif day < on:
            words = _("Direct debit on %(date)s, with the bank's answer awaited")
        else:
            words = _("By direct debit on %(date)s")
        plans[words % {"date": wording.long_date(day)}] += yen
    return plans


def _is_covered(bill: Bill, agreed: Pause) -> bool:
    if agreed.kind == Pause.Kind.INSTALMENTS:
        return bill.issue_date <= agreed.start_date
    return bill.due_date <= (agreed.until_date or date.max)


def _as_agreed(agreed: Pause, left: int) -> Counter[str]:
    """What has been paid went to the earliest instalments."""
    days = [(date.fromisoformat(day), yen) for day, yen in agreed.schedule]
    parts = []
    for day, yen in reversed(days or [(agreed.until_date or date.max, left)]):
        parts.append((day, min(yen, left)))
        left -= min(yen, left)
    # A correction may have raised it since.
    parts[0] = parts[0][0], parts[0][1] + left
    words = _("As agreed, by %(date)s")
    return Counter({words % {"date": wording.long_date(d)}: yen for d, yen in parts[::-1] if yen})


def _words(each: Unsettled, bill: Bill, contract: Contract, on: date) -> str:
    owed = each.owed
    way = owed.chosen if each.way is Way.UNDER_WAY and not owed.in_flight else each.way
    if way == Way.DEBIT:
        return _debit_words(contract, has_failed=owed.debit_failed)
    if way == Way.CARD:
        return _("By card, from %(date)s") % {
            "date": wording.long_date(max(owed.obligation_date, on))
        }
    if way == Way.ELECTRICITY:
        return _("With the electricity bill")
    if way == Way.UNDER_WAY:
        return _("Awaiting the result")
    if owed.debit_failed or owed.card_failed:
        return _("It could not be collected. Please pay by slip, transfer or at our office")
    if bill.gas and bill.early_date and on <= bill.early_date:
        words = _("By slip, transfer or at our office, by %(date)s to avoid the surcharge")
        return words % {"date": wording.long_date(bill.early_date)}
    if on <= owed.due_date:
        words = _("By slip, transfer or at our office, by %(date)s")
        return words % {"date": wording.long_date(owed.due_date)}
    if owed.paused:
        return _("By slip, transfer or at our office")
    return _("By slip, transfer or at our office, as soon as possible")


def _debit_words(contract: Contract, *, has_failed: bool) -> str:
    if has_failed:
        return _("The debit failed. We will try again on the next debit day")
    banks = contract.customer.retailer.banks.filter(is_closed=False)
    days = set(banks.values_list("usual_day", flat=True))
    if len(days) == 1 and (day := days.pop()):
        return _("By direct debit, around day %(day)s of the month") % {"day": day}
    return _("By direct debit, on the next debit day")
