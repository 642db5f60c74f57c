"""A second bank, a cancelled file that was run all the same, and a statement."""

import io
from datetime import date

from billing.books.money.bank_accounts import ORDINARY, BankAccount
from billing.books.money.bank_files import BankSettings, Branch
from billing.books.money.payments import Payment
from billing.payments import suspense
from billing.payments.bank.mandates import MandateImporter
from billing.payments.bank.requests import cancel, request_debits
from billing.payments.bank.results import post_results
from billing.payments.bank_statements.importing import import_statement
from billing.payments.our_banks import banks_of, save_bank
from core.calendar import DAY, BusinessCalendar
from core.tables.importing import import_records
from portal.demo.bank import Movement, answer, movements
from portal.demo.households import contract_at, supply_point
from portal.demo.payers import AT_A_NEW_BANK

# Households, by their place in the sample data.
BY_NUMBER, PAID_FOR = 14, 15
_NEW_BANK = "0999"


def open_second_bank() -> None:
    """It debits only its own customers' accounts. The first bank takes all the others."""
    names = {"bank_name": "サンプル銀行", "bank_kana": "サンプル", "kana": "サンプルマチ"}
    Branch.objects.create(bank=_NEW_BANK, code="001", name="サンプル町", **names)
    own, theirs = (
        BankAccount.of(_NEW_BANK, "001", ORDINARY, f"{place:07}", f"サンプル {place:03}")._asdict()
        for place in (0, AT_A_NEW_BANK)
    )
    retailer = contract_at(AT_A_NEW_BANK).customer.retailer
    save_bank(
        BankSettings(retailer=retailer, sender_code="0000000099", account=own, banks=[_NEW_BANK])
    )
    mandate = {"supply_point": supply_point(AT_A_NEW_BANK), "account_number": theirs["number"]}
    import_records([mandate | theirs], MandateImporter())


def run_a_cancelled_file(day: date) -> None:
    contract = contract_at(AT_A_NEW_BANK)
    retailer = contract.customer.retailer
    batch = request_debits(retailer, day, day - 5 * DAY, bank=banks_of(retailer).last())
    cancel(batch)
    post_results(answer(bytes(batch.content), {}), day)


def take_a_statement(today: date) -> None:
    day = BusinessCalendar().on_or_after(today - 8 * DAY)
    customer = contract_at(BY_NUMBER).customer
    own = BankAccount(**banks_of(customer.retailer)[0].account)
    lines = [
        Movement(1, day, 3000, f"{customer.number} {customer.kana}"),
        Movement(2, day, 4000, "カ)サンプルフドウサン"),
        Movement(3, day, 4500, "サンプル フメイ"),
        Movement(4, day, 812_340, "カ)サンプルシユウノウダイコウ"),
        Movement(5, day, -880, memo="テスウリヨウ", kind="18"),
        Movement(6, day, 6000, "サンプル マチガイ"),
        Movement(7, day, -6000, "サンプル マチガイ", kind="19"),
    ]
    import_statement(io.BytesIO(movements(own, lines)))
    landlords = Payment.objects.in_suspense().get(amount=4000, date=day)
    suspense.match(landlords, contract_at(PAID_FOR), today)
