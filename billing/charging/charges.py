"""Adds, ends and gives back a contract's charges and credits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import F, Sum
from django.utils import translation
from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.sundries.allowances import allow, line_off, lines_now, room_on
from billing.books.sundries.models import IS_OPEN, Allowance, SundryCharge, SundryItem
from billing.receivables.clearance.second_person import Matter, need_second_person
from billing.receivables.settling import resettle
from billing.runs.billing import bill_contracts
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.bulk import insert_rows
from core.calendar import middle_of
from core.db import among
from core.problems import Problem, gettext_noop
from core.reasons import Why

# Credits within this time count as one, so that a large one cannot be given in pieces.
_TOGETHER = timedelta(days=30)
_BILLS_A_YEAR, _SHORTEST_MONTH = 12, 28
_A_CREDIT = gettext_noop("A credit")


def from_item(
    contract: Contract, item: SundryItem, amount: int, day: date, why: Why, **more: object
) -> SundryCharge:
    """Unsaved, and for one bill unless `more` says otherwise. `amount` is positive."""
    if item.retailer_id != contract.customer.retailer_id:
        raise Problem(gettext_noop("That item is another retailer's."))
    facts = {"total": item.sign * amount} | more
    return SundryCharge(
        contract=contract,
        holder=contract.holder,
        reference=uuid4().hex,
        name=item.name,
        amount=item.sign * amount,
        tax_percent=item.tax_percent,
        account=item.account,
        condition=item.condition,
        date=day,
        reason=why.reason,
        created_by_id=why.user_id,
        **facts,
    )


def check_can_take(charge: SundryCharge) -> None:
    contract = charge.contract
    if contract.stage in (Contract.Stage.COOLED_OFF, Contract.Stage.VOID):
        raise Problem(gettext_noop("A contract that was cancelled takes no charge."))
    if charge.total is None and charge.date > (contract.end_date or date.max):
        raise Problem(gettext_noop("The contract ends before that day, so no bill would carry it."))
    if charge.until_date and charge.until_date < charge.date:
        raise Problem(gettext_noop("The last day is before the first."))


@transaction.atomic
def add(charges: Sequence[SundryCharge], on: date) -> None:
    lock_contracts(each.contract_id for each in charges)
    for each in charges:
        check_can_take(each)
    need_second_person(_large_credits(charges, on))
    insert_rows(charges)


def _large_credits(charges: Sequence[SundryCharge], on: date) -> Iterator[Matter]:
    new = [each for each in charges if each.amount < 0]
    given = _given_lately([each.contract_id for each in new], on)
    for each in new:
        given[each.contract_id] += _worth(each)
    for each in new:
        if given[each.contract_id] > settings.CREDIT_LIMIT:
            yield Matter(_A_CREDIT, _worth(each), each.holder_id, note=each.name)


def _given_lately(contract_ids: Sequence[int], on: date) -> Counter[int]:
    theirs, given = SundryCharge.objects.filter(contract__in=among(contract_ids)), Counter[int]()
    for each in theirs.filter(amount__lt=0, created_at__date__gte=on - _TOGETHER):
        given[each.contract_id] += _worth(each)
    back = Allowance.objects.filter(
        charge__in=theirs.filter(amount__gt=0), date__gte=on - _TOGETHER
    )
    given.subtract(dict(back.values_list("charge__contract").annotate(Sum("amount"))))
    return given


def _worth(credit: SundryCharge) -> int:
    days = ((credit.until_date or date.max) - credit.date).days
    bills = min(-(-days // _SHORTEST_MONTH) + 1, _BILLS_A_YEAR)
    return -(credit.total or credit.amount * bills)


@transaction.atomic
def credit_bill(bill: Bill, item: SundryItem, amount: int, on: date, why: Why) -> SundryCharge:
    """At once, as for gas that leaked: the customer need not pay it first."""
    lock_contracts([bill.contract_id])
    bill = Bill.objects.get(pk=bill.pk)
    if amount > (room := room_on(bill, item.tax_percent) * bill.stands):
        raise Problem(
            gettext_noop("At most %(yen)s yen can come off this bill at that item's tax rate."),
            yen=room,
        )
    day = middle_of(bill.start_date, bill.end_date)
    once = {"total": None, "until_date": day, "ended_date": on, "is_allowance": True}
    credit = from_item(bill.contract, item, amount, day, why, **once)
    credit.holder_id = bill.holder_id
    add([credit], on)
    allow(bill, [line_off(bill, credit, amount)], on)
    resettle([bill.contract_id], on)
    return credit


@transaction.atomic
def end(charge: SundryCharge, on: date) -> None:
    """No later bill carries it, and what is left of its instalments is forgone."""
    charge = _locked(charge)
    if not charge.is_open:
        raise Problem(gettext_noop("It has already ended."))
    if charge.total and charge.total - charge.billed > settings.CREDIT_LIMIT:
        what = gettext_noop("A charge that is dropped before it is billed")
        need_second_person([Matter(what, charge.total - charge.billed, charge.holder_id)])
    charge.ended_date = on
    charge.save()


@transaction.atomic
def give_back(charge: SundryCharge, amount: int, on: date) -> None:
    """Of what was billed in error. It comes off the bills that carried it, from the latest."""
    charge = _locked(charge)
    if _given_lately([charge.contract_id], on)[charge.contract_id] + amount > settings.CREDIT_LIMIT:
        need_second_person([Matter(_A_CREDIT, amount, charge.holder_id, note=charge.name)])
    left = amount
    for bill in charge.contract.bills.standing().exclude(sundries="").order_by("-pk"):
        carried = sum(line.amount for line in lines_now(bill) if line.charge_id == charge.pk)
        if (yen := min(left, carried, room_on(bill, charge.tax_percent))) > 0:
            allow(bill, [line_off(bill, charge, yen)], on)
            left -= yen
    if left:
        raise Problem(gettext_noop("Only %(yen)s yen of it has been billed."), yen=amount - left)
    SundryCharge.objects.filter(pk=charge.pk).update(given_back=F("given_back") + amount)
    resettle([charge.contract_id], on)


@transaction.atomic
def take_back(credit: SundryCharge, amount: int, on: date, why: Why) -> SundryCharge:
    """Of a credit that was given in error. The next bill asks for it, as a charge."""
    credit = _locked(credit)
    if not credit.holder.is_present:
        raise Problem(gettext_noop("The contract has a new holder."))
    if amount > (most := max(-credit.billed - credit.given_back, 0) * (credit.amount < 0)):
        raise Problem(gettext_noop("Only %(yen)s yen of it has been given."), yen=most)
    SundryCharge.objects.filter(pk=credit.pk).update(given_back=F("given_back") + amount)
    with translation.override(settings.LANGUAGE_CODE):
        name = _("%(name)s, taken back") % {"name": credit.name[:40]}
    facts = {"tax_percent": credit.tax_percent, "account": credit.account}
    item = SundryItem(retailer_id=credit.contract.customer.retailer_id, name=name, **facts)
    charge = from_item(credit.contract, item, -amount, on, why)
    add([charge], on)
    return charge


def take_off_bill(bill: Bill, on: date) -> None:
    """Gives back the charges of a bill that has no gas, and so is never reversed."""
    allow(bill, [line.undone for line in lines_now(bill) if line.amount], on)


def settle_with_leaver(contract: Contract, on: date) -> None:
    """Before a name change. Leases end, and the rest of any instalments is billed to the leaver."""
    own = contract.sundries.filter(IS_OPEN)
    own.filter(total=None).exclude(until_date__lt=on).update(until_date=on)
    # Also those that are all billed, in case a bill of theirs is cancelled later.
    contract.sundries.filter(ended_date=None).exclude(total=None).update(is_due=True)
    if own.exclude(total=None).exists():
        bill_contracts([contract.pk], on=on)


def _locked(charge: SundryCharge) -> SundryCharge:
    lock_contracts([charge.contract_id])
    return SundryCharge.objects.get(pk=charge.pk)
