"""How the sample households pay, and the few who do not."""

from collections.abc import Mapping
from datetime import date

from billing.books.money.bank_accounts import ORDINARY, BankAccount
from billing.books.money.bank_files import BankSettings, Batch
from billing.books.money.payments import Method, Payment
from billing.books.open_items import OpenItem
from billing.collections import deposits
from billing.collections.sent_notices import mark_sent
from billing.collections.steps import take_steps
from billing.notices import giving
from billing.payments import methods
from billing.payments.bank.mandates import MandateImporter
from billing.payments.bank.requests import request_debits
from billing.payments.bank.results import post_results
from billing.payments.recording import payment_for, record
from billing.payments.stores.models import StoreSettings
from contracts.models import Contract, Retailer
from core.calendar import DAY, BusinessCalendar
from core.problems import Problem
from core.reasons import Why
from core.tables.importing import import_records
from portal.demo.bank import answer
from portal.demo.households import contract_at, place_of, supply_point

# Households, by their place in the sample data.
LATE, SURCHARGED, OVERDUE, SHORT_OF_FUNDS, WITH_DEPOSIT, APPLYING = 1, 10, 7, 9, 52, 13
NOT_POSTED, AT_A_NEW_BANK = 32, 19
# How many days ago each stopped paying.
_LAPSED = {OVERDUE: 130, 20: 150, 23: 130, 28: 100, 32: 80, 41: 65, 52: 60}
_LEFT_TO_THE_BANK = 22


def _account(place: int) -> BankAccount:
    return BankAccount.of("0001", "001", ORDINARY, f"{place:07}", f"サンプル {place:03}")


def set_up(households: int) -> None:
    for number, retailer in enumerate(Retailer.objects.order_by("pk"), 1):
        account = _account(0)._asdict()
        BankSettings.objects.create(retailer=retailer, sender_code=f"{number:010}", account=account)
        StoreSettings.objects.create(
            retailer=retailer, issuer_code="900000", client_code=f"{number:05}"
        )
    by_debit = {SHORT_OF_FUNDS, 6, *range(60, households + 1, 5), *range(61, households + 1, 5)}
    mandates = (
        {"supply_point": supply_point(place), "account_number": f"{place:07}"}
        | _account(place)._asdict()
        for place in sorted(by_debit)
    )
    import_records(mandates, MandateImporter())


def all_contracts() -> dict[int, Contract]:
    return Contract.objects.select_related("customer", "premises").in_bulk()


def pay_bills(on: date, today: date, contracts: Mapping[int, Contract] | None = None) -> None:
    """What would have come in by `on`. The last weeks' debits are left to real bank files."""
    contracts = contracts or all_contracts()
    mandates = Method.objects.filter(status=Method.Status.ACTIVE)
    by_debit = set(mandates.values_list("contract", flat=True))
    items = OpenItem.objects.filter(bill__isnull=False, obligation_date__lte=on - 10 * DAY)
    payments = []
    for item in items:
        contract = contracts[item.contract_id]
        assert item.obligation_date
        assert item.due_date
        place, debited = place_of(contract), item.contract_id in by_debit
        day = item.obligation_date + (10 + place % 9) * DAY
        if place in (LATE, SURCHARGED, WITH_DEPOSIT) and item.due_date.month % 2:
            day = item.due_date + 14 * DAY
        lapsed = _LAPSED.get(place, _LEFT_TO_THE_BANK if debited else 0)
        # Whatever today is, these two have a bill open on the day of the debits.
        if place in (SHORT_OF_FUNDS, AT_A_NEW_BANK):
            lapsed += 20
        if day <= min(on, today - lapsed * DAY):
            source = Payment.Source.DEBIT if debited else Payment.Source.STORE
            payments.append(payment_for(contract, source, day, item.amount))
    record(payments, on)


def chase(on: date) -> None:
    take_steps(on)
    mark_sent(giving.unsent().exclude(contract=contract_at(NOT_POSTED)), on)


def debit(day: date) -> None:
    """For each retailer, a file that the bank has answered."""
    for retailer in Retailer.objects.all():
        if (batch := _request(retailer, day, day - 5 * DAY)) is None:
            continue
        post_results(answer(bytes(batch.content), {contract_at(SHORT_OF_FUNDS).pk: "1"}), day)


def _request(retailer: Retailer, day: date, on: date) -> Batch | None:
    try:
        return request_debits(retailer, day, on)
    except Problem:
        # Nobody owes anything yet.
        return None


def leave_work(today: date) -> None:
    day = BusinessCalendar().on_or_after(today + 5 * DAY)
    _request(contract_at(SHORT_OF_FUNDS).customer.retailer, day, today)
    methods.apply_for_debit(contract_at(APPLYING), _account(APPLYING), today)
    contract = contract_at(WITH_DEPOSIT)
    amount = deposits.most_that_can_be_asked(contract, None, today) // 1000 * 1000
    deposit = deposits.ask(contract, amount, None, "", today, Why("お支払いの遅れ（サンプル）"))
    deposits.receive(deposit, amount, today)
    owner = contract_at(41)
    unnamed = payment_for(
        owner,
        Payment.Source.TRANSFER,
        today - DAY,
        owner.open_items.earliest("due_date").amount,
        payer="ｻﾝﾌﾟﾙ 041",
    )
    unnamed.contract = None
    record([unnamed], today)
