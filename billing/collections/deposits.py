"""Asking for, receiving, applying and returning a deposit."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet

from billing.books.bills import Bill
from billing.books.history import billed_periods
from billing.books.ledger import Event, LedgerAccount
from billing.books.money.deposits import Deposit, Movement
from billing.books.money.payments import Method, Payment, Refund
from billing.books.posting import Posting, post
from billing.books.replay import load_books, settlement_of
from billing.facts.tariffs import stored_tariffs
from billing.facts.timeline import footing_of
from billing.notices.giving import give_notices
from billing.notices.models import Notice
from billing.payments import methods
from billing.payments.clearance import ReturnDeposit
from billing.payments.pooling import lock_with_pools
from billing.payments.recording import amount_owed, payment_for, record
from billing.payments.refunds import order_refund
from billing.rating.deposits import interest_on
from billing.rating.quotes import QuoteRequest, quote
from billing.rating.settlement import was_overdue
from billing.receivables.clearance.asking import require
from billing.receivables.clearance.facts import Facts
from billing.receivables.debts import overdue_yen, write_offs
from contracts.editions import terms_of
from contracts.locks import lock_contracts
from contracts.models import Contract
from contracts.models.contracts import SINCE_NAME_CHANGE
from contracts.models.requests import Kind, Request, State
from core.months import add_months
from core.problems import Problem, gettext_noop
from core.reasons import Why

_WHOLE_MONTH = range(25, 36)
_RETURNED = gettext_noop("Return of your deposit")


def most_that_can_be_asked(contract: Contract, monthly_usage: int | None, on: date) -> int:
    """From the usage that staff expect, or else the dearer of the last months and last year's."""
    months = terms_of(contract, on).deposit.max_months_of_charges
    if monthly_usage is not None:
        month = QuoteRequest(
            contract.plan,
            on - timedelta(29),
            on,
            monthly_usage,
            discount=contract.discount,
            max_hourly=footing_of(contract, on).max_hourly,
        )
        return quote(month, stored_tariffs()).charge.yen * months
    bills = billed_periods(contract)
    last_year = bills.filter(
        end_date__gt=add_months(on, -12), end_date__lte=add_months(on, months - 12)
    )
    histories = [
        charges
        for found in (bills[:months], last_year)
        if (charges := [_monthly(b) for b in found])
    ]
    if not histories:
        raise Problem(gettext_noop("There is no such history to go by. Enter the usage."))
    return max(sum(charges) * months // len(charges) for charges in histories)


def _monthly(bill: Bill) -> int:
    days = (bill.end_date - bill.start_date).days + 1
    return bill.charge if days in _WHOLE_MONTH else bill.charge * 30 // days


@transaction.atomic
def ask(
    contract: Contract, amount: int, monthly_usage: int | None, guarantor: str, on: date, why: Why
) -> Deposit:
    lock_contracts([contract.pk])
    held = (
        contract.deposits.filter(closed_date=None),
        applicants_deposits().filter(contract=contract),
    )
    if contract.has_ended(on) or any(each.exists() for each in held):
        raise Problem(gettext_noop("The contract has ended, or already has a deposit."))
    rule = terms_of(contract, on).deposit
    if rule.only_before_supply and on > contract.start_date:
        raise Problem(gettext_noop("These terms allow a deposit only before supply starts."))
    if guarantor and not rule.guarantor:
        raise Problem(gettext_noop("These terms do not let a guarantor stand in."))
    if amount > (most := most_that_can_be_asked(contract, monthly_usage, on)):
        raise Problem(gettext_noop("The terms allow a deposit of at most %(yen)s yen."), yen=most)
    has_begun = on > contract.start_date and contract.stage != Contract.Stage.AWAITED
    if has_begun and not _has_been_late(contract, on):
        raise Problem(
            gettext_noop("Once supply has begun, only a customer who has paid late can be asked.")
        )
    deposit = contract.deposits.create(
        amount=amount,
        guarantor=guarantor,
        asked_date=on,
        reason=why.reason,
        created_by_id=why.user_id,
    )
    _tell(deposit, Notice.Kind.DEPOSIT_REQUEST, deposit.lacking, on)
    return deposit


def applicants_deposits() -> QuerySet[Request]:
    """Applications whose deposit goes to their contract when supply starts."""
    return Request.objects.filter(kind=Kind.START, state=State.ACCEPTED, deposit__gt=0)


def _has_been_late(contract: Contract, on: date) -> bool:
    """On any of the customer's contracts. An earlier holder's lateness is not theirs."""
    ids = list(contract.customer.contracts.values_list("pk", flat=True))
    now = Facts(ids, on)
    bills = (bill for books in load_books(ids) for bill in settlement_of(books).bills)
    late = [bill.standing.bill_id for bill in bills if was_overdue(bill)]
    late += [bill.bill_id for pk in ids for bill in now.can_be_demanded(pk) if bill.due_date < on]
    return Bill.objects.filter(SINCE_NAME_CHANGE, pk__in=late).exists()


@transaction.atomic
def pass_on(contract: Contract, on: date) -> None:
    """At a name change. Money that is held passes on. A guarantee, or what is unpaid, does not."""
    for deposit in contract.deposits.filter(closed_date=None):
        if held := deposit.held:
            deposit.amount = min(deposit.amount, held)
        else:
            deposit.closed_date = on
        deposit.save()


@transaction.atomic
def receive(deposit: Deposit, amount: int, day: date) -> None:
    """The first payment, or a top-up."""
    deposit = _locked(deposit, day)
    if not 0 < amount <= deposit.lacking:
        raise Problem(gettext_noop("The deposit lacks only %(yen)s yen."), yen=deposit.lacking)
    _pay_in(deposit, Movement.Kind.RECEIVED, LedgerAccount.CASH, amount, day)


@transaction.atomic
def apply_to_arrears(deposit: Deposit, demanded: date, on: date) -> None:
    """To what was overdue on the day of the demand."""
    deposit = _locked(deposit, on)
    now, pk = Facts([deposit.contract_id], on), deposit.contract_id
    overdue = overdue_yen(now.can_be_demanded(pk), demanded)
    if overdue and deposit.held and pk not in now.paused | now.being_collected:
        applied = min(overdue, _with_interest(deposit, on))
        _pay_out(deposit, Movement.Kind.APPLIED, applied, on)
        _tell(deposit, Notice.Kind.DEPOSIT_APPLIED, applied, on)
        if not deposit.contract.has_ended(on):
            _tell(deposit, Notice.Kind.DEPOSIT_REQUEST, deposit.lacking, on)


@transaction.atomic
def give_back(deposit: Deposit, on: date, user_id: int | None = None) -> None:
    """It settles what is unpaid. The rest goes to the debit account, or waits as a credit."""
    deposit = _locked(deposit, on)
    require(ReturnDeposit(deposit), on)
    contract, whole = deposit.contract, _with_interest(deposit, on)
    if whole:
        _pay_out(deposit, Movement.Kind.RETURNED, whole, on)
        _tell(deposit, Notice.Kind.DEPOSIT_RETURNED, whole, on)
    deposit.closed_date = on
    deposit.save()
    method, left = methods.current(contract), min(whole, -amount_owed(contract))
    if left > 0 and method and method.kind == Method.Kind.DEBIT and not write_offs([contract.pk]):
        order_refund(contract, left, Refund.Way.BANK, method.details, on, Why(_RETURNED, user_id))


def accrued_interest(deposit: Deposit, on: date) -> int:
    """What has been earned since interest was last added."""
    sums: list[tuple[date, int]] = []
    for movement in deposit.movements.all():
        if movement.kind == Movement.Kind.INTEREST:
            sums = [(movement.date, amount) for _, amount in sums]
        sums.append((movement.date, movement.amount))
    return interest_on(sums, on, terms_of(deposit.contract, on).deposit)


def _with_interest(deposit: Deposit, on: date) -> int:
    if earned := accrued_interest(deposit, on):
        _pay_in(deposit, Movement.Kind.INTEREST, LedgerAccount.DEPOSIT_INTEREST, earned, on)
    return deposit.held


def _locked(deposit: Deposit, on: date) -> Deposit:
    lock_with_pools({deposit.contract_id}, on)
    fresh = Deposit.objects.select_related("contract__customer").get(pk=deposit.pk)
    if fresh.closed_date:
        raise Problem(gettext_noop("This has already been decided."))
    return fresh


def _pay_in(
    deposit: Deposit, kind: Movement.Kind, debit: LedgerAccount, amount: int, day: date
) -> None:
    deposit.movements.create(kind=kind, date=day, amount=amount)
    owner = deposit.contract.customer.retailer_id, deposit.contract_id
    post([Posting(*owner, day, Event.DEPOSIT, debit, LedgerAccount.DEPOSITS, amount)])


def _pay_out(deposit: Deposit, kind: Movement.Kind, amount: int, on: date) -> None:
    deposit.movements.create(kind=kind, date=on, amount=-amount)
    record([payment_for(deposit.contract, Payment.Source.DEPOSIT, on, amount)], on)


def _tell(deposit: Deposit, kind: Notice.Kind, amount: int, on: date) -> None:
    if amount:
        give_notices([Notice(contract_id=deposit.contract_id, kind=kind, amount=amount)], on)
