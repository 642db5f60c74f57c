"""From the estimate to handover and settlement. Works have their own accounts in the ledger."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from billing.corrections.requesting import Why
from billing.ledger.models import Account, Entry, Event
from billing.ledger.posting import Posting, post
from core.calendar import DAY
from core.problems import Problem, gettext_noop
from safety.rules.works import Timing, check_timing
from safety.works.estimating import in_state, rule_of
from safety.works.models import Job, JobLine
from safety.works.papers import tell_applicant

State = Job.State
_UNFINISHED = State.APPLIED, State.ESTIMATED, State.ORDERED, State.STARTED, State.TESTED


def _move(job: Job, state: Job.State, on: date, note: str = "") -> None:
    job.state, job.note = state, note
    job.save()
    tell_applicant(job, on)


@transaction.atomic
def send_estimate(job: Job, timing: str, on: date) -> None:
    job = in_state(job, State.APPLIED)
    if not job.lines.exists() or job.total < 0:
        raise Problem(gettext_noop("Add the estimate's lines first."))
    check_timing(timing, job.total, rule_of(job), for_safety=job.work == Job.Work.REPLACEMENT)
    job.timing = timing
    _move(job, State.ESTIMATED, on)


@transaction.atomic
def revise(job: Job) -> None:
    job = in_state(job, State.ESTIMATED, State.ORDERED)
    job.state = State.APPLIED
    job.save()


@transaction.atomic
def order(job: Job, total: int, on: date) -> None:
    """`total` is the one that the applicant saw."""
    job = in_state(job, State.ESTIMATED)
    if total != job.total:
        raise Problem(gettext_noop("The estimate has changed. Please look at it again."))
    _move(job, State.ORDERED, on)


@transaction.atomic
def end(job: Job, state: Job.State, on: date, why: Why) -> None:
    """Refused, or called off before the works start."""
    _move(in_state(job, State.APPLIED, State.ESTIMATED, State.ORDERED), state, on, why.reason)


@transaction.atomic
def start(job: Job, on: date) -> None:
    job = in_state(job, State.ORDERED)
    needed = {Timing.BEFORE_START.value: job.total, Timing.INSTALMENTS.value: min(job.total, 1)}
    if job.paid < needed.get(job.timing, 0):
        raise Problem(gettext_noop("What was to be paid before the start has not been."))
    _move(job, State.STARTED, on)


@transaction.atomic
def record_test(job: Job, on: date, why: Why, *, passed: bool) -> None:
    job = in_state(job, State.STARTED, State.TESTED)
    job.state, job.tested_date = (State.TESTED, on) if passed else (State.STARTED, None)
    job.note = why.reason
    job.save()


@transaction.atomic
def hand_over(job: Job, on: date) -> None:
    job = in_state(job, State.TESTED)
    last_day = on if job.timing == Timing.INSTALMENTS else on - DAY
    in_time = sum(
        each.amount for each in job.payments.all() if each.date <= last_day or each.amount < 0
    )
    if job.timing != Timing.AFTERWARDS and in_time < job.total:
        raise Problem(
            gettext_noop("The works must be paid for in full by %(date)s."), date=last_day
        )
    _post(job, on, Account.WORKS_DUE, Account.WORKS, job.before_tax)
    _post(job, on, Account.WORKS_DUE, Account.TAX, job.tax)
    _post(job, on, Account.WORKS_ADVANCES, Account.WORKS_DUE, job.paid)
    job.handover_date = on
    _move(job, State.HANDED_OVER, on)


@transaction.atomic
def settle(job: Job, kind: str, amount: int, on: date, why: Why) -> None:
    """A difference in cost before tax, up or down, or interest on a safety replacement."""
    job = in_state(job, State.HANDED_OVER)
    rule, tax, is_interest = rule_of(job), job.tax, kind == JobLine.Kind.INTEREST
    if is_interest and (job.timing, job.work, amount > 0) != (
        Timing.AFTERWARDS,
        Job.Work.REPLACEMENT,
        True,
    ):
        raise Problem(
            gettext_noop("Interest is only for a safety replacement that is paid for later.")
        )
    if job.before_tax + amount < 0:
        raise Problem(gettext_noop("That is more than the works cost."))
    job.lines.create(
        kind=kind,
        working=why.reason,
        amount=amount,
        clause=rule.payment_clause if is_interest else rule.settlement_clause,
    )
    _post(job, on, Account.WORKS_DUE, Account.INTEREST if is_interest else Account.WORKS, amount)
    _post(job, on, Account.WORKS_DUE, Account.TAX, job.tax - tax)
    tell_applicant(job, on)


@transaction.atomic
def take_money(job: Job, amount: int, day: date, user_id: int | None) -> None:
    """A negative amount pays back what was overpaid."""
    job = (
        in_state(job, *State) if amount < 0 else in_state(job, *_UNFINISHED[1:], State.HANDED_OVER)
    )
    if not min(job.owed, 0) <= amount <= max(job.owed, 0):
        raise Problem(gettext_noop("The balance of these works is %(yen)s yen."), yen=job.owed)
    job.payments.create(date=day, amount=amount, by_id=user_id)
    _post(
        job,
        day,
        Account.CASH,
        Account.WORKS_DUE if job.handover_date else Account.WORKS_ADVANCES,
        amount,
    )


def _post(job: Job, day: date, debit: Account, credit: Account, amount: int) -> None:
    posting = Posting(
        job.retailer_id, job.contract_id, day, Event.WORKS, debit, credit, abs(amount)
    )
    post([posting if amount > 0 else posting.reversed_as(Event.WORKS)])


def verify_works() -> Iterator[tuple[str, str]]:
    expected: Counter[tuple[int, str]] = Counter()
    for job in Job.objects.prefetch_related("lines", "payments"):
        account, amount = (
            (Account.WORKS_DUE, job.owed)
            if job.handover_date
            else (Account.WORKS_ADVANCES, -job.paid)
        )
        expected[job.retailer_id, account] += amount
    for retailer, debit, credit, amount in Entry.objects.filter(event=Event.WORKS).values_list(
        "retailer", "debit", "credit", "amount"
    ):
        expected[retailer, debit] -= amount
        expected[retailer, credit] += amount
    if any(
        yen
        for (_retailer, account), yen in expected.items()
        if account in (Account.WORKS_DUE, Account.WORKS_ADVANCES)
    ):
        yield "", _("Gas works differ from the ledger")
