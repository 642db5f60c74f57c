"""Does every late amount follow from the dates on a bill? It is bounded from above."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from math import ceil

from billing.reports.audit.bills import IssuedBill
from billing.reports.audit.checks import Check
from billing.reports.audit.evidence import Found, Sitting, words
from billing.reports.audit.papers import Paid, Papers
from contracts.terms.rules import Surcharge
from core.problems import gettext_noop as _


def unfounded(papers: Papers, sitting: Sitting) -> Iterator[Found]:
    for end, yen in papers.late_amounts:
        bills = [b for b in papers.bills if b.stands and b.end_date == end and b.charge]
        most = sum(_most_for_period(papers, bill) for bill in bills)
        if yen <= most:
            continue
        if bills and bills[0].deadlines.reminder > bills[0].due_date:
            evidence = words(
                _(
                    "%(yen)s yen is charged for paying bill %(bill)s late. We issued it late, on"
                    " %(issued)s, so it could be paid until %(date)s, whatever it prints."
                    " That gives at most %(most)s yen."
                ),
                yen=yen,
                bill=bills[0].number,
                issued=bills[0].first.issue_date,
                date=bills[0].deadlines.late_amount,
                most=most,
            )
        elif bills:
            evidence = words(
                _(
                    "%(yen)s yen is charged for paying bill %(bill)s late. It could be paid"
                    " until %(date)s, and the customer's own delay gives at most %(most)s yen."
                ),
                yen=yen,
                bill=bills[0].number,
                date=bills[0].deadlines.late_amount,
                most=most,
            )
        else:
            template = _("%(yen)s yen is charged for the period to %(date)s, which has no bill.")
            evidence = words(template, yen=yen, date=end)
        check = Check.LATE_AMOUNT_UNFOUNDED
        yield Found(papers.contract_id, check, f"period:{end}", yen - most, evidence)


def _most_for_period(papers: Papers, standing: IssuedBill) -> int:
    """What had arisen before a correction gave new dates stands. The rest takes the new dates."""
    return sum(
        _most_for(papers, bill, standing)
        for bill in standing.versions
        if bill.replaced_by is None or bill.replaced_by.deadlines != bill.deadlines
    )


def _most_for(papers: Papers, bill: IssuedBill, standing: IssuedBill) -> int:
    free, until = bill.deadlines.late_amount, bill.reversed_date or date.max
    ours = _our_first_try(papers, standing)
    late = [
        paid
        for paid in papers.payments
        if free < paid.counted_date
        and paid.date <= until
        and not (paid.excused or paid.reference == ours)
        and not (paid.excused_from and paid.excused_from <= standing.end_date)
    ]
    needed = _ahead_of(papers, bill, standing) + bill.total
    # The latest money costs most, so it is given as much of the charge as can have been open.
    taken = yen_days = 0
    for paid in reversed(late):
        still_open = min(needed - _kept_before(papers, paid.counted_date), bill.charge)
        part = max(min(paid.amount, still_open - taken), 0)
        taken += part
        yen_days += part * (paid.counted_date - bill.deadlines.reminder).days
    rule = bill.edition.late_payment
    if not taken:
        return 0
    if isinstance(rule, Surcharge):
        return ceil(bill.charge * rule.percent / 100)
    before_tax = Decimal(bill.charge - bill.charge_tax) / bill.charge
    return ceil(yen_days * before_tax * rule.daily_percent / 100)


def _our_first_try(papers: Papers, bill: IssuedBill) -> str | None:
    """The reference of a debit or charge whose day we chose, by a method that we had in time."""
    ids = {version.id for version in bill.versions}
    first = next((each for each in papers.attempts if each.bill_id in ids), None)
    in_time = {m.id for m in papers.methods if m.since_date <= bill.first.deadlines.late_amount}
    return first.reference if first and first.by_us and first.method_id in in_time else None


def _kept_before(papers: Papers, day: date) -> int:
    """What was paid before a day, less whatever of it may have been refunded at any time."""
    paid = sum(each.amount for each in papers.payments if each.counted_date < day)
    refunds = [refund for refund in papers.refunds if not refund.cancelled]
    after_each = (
        sum(each.amount for each in papers.payments if each.counted_date <= last.date)
        - sum(refund.amount for refund in refunds if refund.date <= last.date)
        for last in refunds
        if last.date >= day
    )
    return min([paid - sum(each.amount for each in refunds if each.date < day), *after_each])


def _ahead_of(papers: Papers, bill: IssuedBill, standing: IssuedBill) -> int:
    """The most money that other bills can have taken first."""
    gas = fees = 0
    own_slips = {paid.fee_bill_id for paid in papers.payments}
    for other in papers.bills:
        if not other.stands or other is standing:
            continue
        came_first = (
            other.first.sequence < standing.sequence
            or other.first.obligation_date <= standing.since
        )
        if other.id in own_slips or (came_first and not other.is_fee):
            gas += other.total if bill is standing else max(v.total for v in other.versions)
        elif came_first:
            fees += other.total
    return gas + (fees and min(fees, _spare_before(papers, standing)))


def _spare_before(papers: Papers, bill: IssuedBill) -> int:
    """A fee takes only what was left over after all the gas, before this bill existed."""

    def seen_by(paid: Paid) -> int:
        later = (b.sequence - 1 for b in papers.bills if b.issue_date > paid.date)
        last = len(papers.bills) if paid.last_sequence is None else paid.last_sequence
        return min([last, *later])

    seen = [(seen_by(paid), paid) for paid in papers.payments]
    gas = [
        (b.first.sequence, min(version.charge for version in b.versions))
        for b in papers.bills
        if b.stands and b.gas
    ]
    spare = (
        sum(p.amount for saw, p in seen if saw <= last or p.counted_date <= paid.counted_date)
        - sum(charge for sequence, charge in gas if sequence <= last)
        for last, paid in seen
        if last < bill.sequence
    )
    return max([0, *spare])
