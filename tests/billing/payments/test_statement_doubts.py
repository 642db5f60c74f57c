"""A statement's money counts once, for whoever sent it, and none is dropped in silence.

The first contract owes 7,639 yen, and the second 5,463.
"""

from datetime import date

import pytest
from django.core.management import CommandError

from billing.books.money.payments import Payment
from billing.payments.bank_statements.models import StatementLine
from contracts.holders import hand_over
from contracts.models import Customer
from portal.demo.bank import answer, movements
from tests.billing.payments.test_debits import MIZUHO, post, write
from tests.billing.payments.test_statements import (  # noqa: F401
    FIRST,
    SECOND,
    STRANGER,
    balances,
    give,
    line,
    outcomes,
    take,
    to_check,
    two,
)
from tests.office import point
from tests.staff import do, preview

pytestmark = pytest.mark.usefixtures("two")
NUMBERED = f"12345 {FIRST}"


def last_page(client):
    pk = StatementLine.objects.latest("pk").pk
    return client.get(f"/admin/billing/statementline/{pk}/change/").text


def test_a_file_of_payments_does_not_repeat_what_a_statement_brought(office):
    take(office, line(1000, NUMBERED))
    for reference in "A", "A":
        office.pay("05-20", 1000, reference=reference)
        assert office.balance() == 6639
    with pytest.raises(CommandError):
        office.pay("05-20", 1001, reference="A")
    office.pay("05-20", 1000, reference="B")
    assert (office.balance(), to_check()) == (5639, 0)


def test_a_file_of_payments_says_whose_a_line_in_suspense_is(office):
    take(office, line(7639, STRANGER))
    office.pay("05-20", 7639, payer=STRANGER, retailer_delay="1")
    assert (office.balance(), Payment.objects.get().excused) == (0, True)
    assert (outcomes(), office.books_are_true()) == (["by_staff"], True)


@pytest.mark.parametrize(("day", "payer"), [("05-18", NUMBERED), ("05-20", STRANGER)])
@pytest.mark.parametrize("order", [1, -1])
def test_what_may_be_one_payment_by_two_routes_is_put_to_staff(
    office, collector, day, payer, order
):
    for step in [lambda: office.pay(day, 7639), lambda: take(office, line(7639, payer))][::order]:
        step()
    assert (to_check(), "set-line-aside" in last_page(collector)) == (1, True)
    do(collector, "set_line_aside", StatementLine.objects.get().pk)
    assert (office.balance(), Payment.objects.in_suspense().count()) == (0, 0)


def test_a_clerk_is_told_that_a_statement_has_brought_the_money(office, owing, collector):
    take(office, line(1000, NUMBERED))
    page = preview(collector, "take_payment", owing.pk, amount=1000, date="2026-05-21")
    assert (page.status_code, office.balance()) == (200, 6639)
    do(collector, "take_payment", owing.pk, amount=1000, date="2026-05-21")
    assert office.balance() == 5639


def test_a_clerk_is_told_that_the_contract_has_such_a_payment_already(office, collector):
    office.pay("05-18", 7639)
    take(office, line(7639, STRANGER))
    waiting = Payment.objects.in_suspense().get()
    page = preview(collector, "assign_payment", waiting.pk, supply_point=point())
    assert (page.status_code, office.balance()) == (200, 0)


@pytest.mark.parametrize("is_received", [False, True])
def test_a_deposit_is_not_also_a_payment(office, owing, collector, is_received):
    deposit = owing.deposits.create(amount=15_000, asked_date=date(2026, 5, 15))
    received = {"amount": 15_000, "date": "2026-05-20"}
    if is_received:
        do(collector, "receive_deposit", deposit.pk, **received)
    take(office, line(15_000, NUMBERED))
    assert (office.balance(), to_check()) == (7639, 1)
    assert is_received or preview(collector, "receive_deposit", deposit.pk, **received).context


@pytest.mark.parametrize(
    "row", [f"05-20,1000,振込 00000{NUMBERED}", "05-20,1000,振込", "05-20,1000,12345 ﾐﾎ"]
)
def test_a_transfer_that_another_layout_spells_otherwise_is_not_posted_again(office, row):
    office.load("statement", f"日付,入金,摘要\n2026-{row}\n")
    take(office, line(1000, NUMBERED), line(1000, f"54321 {SECOND}", 2, date(2026, 5, 21)))
    assert (outcomes()[1], to_check()) == ("suspense", 1)


def test_a_weekends_transfer_is_known_under_either_of_its_days(office):
    office.load("statement", f"日付,入金,摘要\n2026-05-23,1000,{NUMBERED}\n")
    office.load("statement", f"勘定日,起算日,入金,摘要\n2026-05-25,2026-05-23,1000,{NUMBERED}\n")
    assert (office.balance(), to_check()) == (6639, 1)


def test_a_landlords_next_transfer_may_be_for_another_flat(office, collector):
    take(office, line(639, STRANGER))
    give(collector, 1)
    take(office, line(5463, STRANGER, 2), line(7000 + 5463, STRANGER, 3), line(7000, STRANGER, 4))
    assert (outcomes()[1:], balances(office)) == (["suspense", "suspense", "by_memory"], (0, 5463))


def pass_on(contract, day):
    heir = Customer.objects.create(retailer=contract.customer.retailer, number="N", kana="ツギ")
    hand_over(contract, heir, day)


@pytest.mark.parametrize("payer", [NUMBERED, f"{point()} {FIRST}"])
def test_money_sent_before_a_name_change_stays_the_earlier_holders(office, owing, collector, payer):
    office.contract(3, customer_number="0012345", name="見本 1", kana="みほん　しょうこ")
    earlier = owing.holder
    pass_on(owing, date(2026, 5, 22))
    take(office, line(7639, payer))
    assert Payment.objects.in_suspense().get().supply_point == point()
    give(collector, 1)
    assert (Payment.objects.get().holder, office.balance()) == (earlier, 0)


def test_a_transfer_from_before_the_contracts_first_day_is_not_matched(office):
    take(office, line(7639, NUMBERED, day=date(2026, 4, 1)))
    assert outcomes() == ["suspense"]


def test_money_in_suspense_holds_off_the_stop_of_the_site_that_owes(office):
    office.contract(3, customer_number="0012345", name="見本 1", kana="みほん　しょうこ")
    take(office, line(7638, FIRST))
    assert Payment.objects.in_suspense().get().supply_point == point()


@pytest.mark.parametrize(
    "movement",
    [
        line(7639, NUMBERED, memo="ｼﾞﾄﾞｳｺｳｻﾞﾌﾘｶｴ"),
        line(7639, STRANGER, kind="14"),
        line(7639, FIRST, kind="19"),
        line(7639, FIRST, memo="ｸﾐﾓﾄﾞｼ"),
        line(-7639, FIRST, kind="19"),
    ],
)
def test_what_may_be_a_customers_money_is_never_passed_over_in_silence(office, collector, movement):
    take(office, movement, layout=movements)
    assert (to_check(), Payment.objects.count()) == (1, 0)
    stored = StatementLine.objects.get()
    assert ("take-line" in last_page(collector)) == (movement.amount > 0)
    if movement.amount > 0:
        do(collector, "take_line", stored.pk)
        take(office, movement, layout=movements)
        assert (to_check(), Payment.objects.in_suspense().count()) == (0, 1)


def test_a_settlement_that_only_its_amount_tells_is_checked(office, bank):
    office.load("mandates", [MIZUHO | {"supply_point": point(n)} for n in (1, 2)])
    post(office, answer(write(office, bank), {}))
    take(office, line(13_102, STRANGER, day=date(2026, 5, 28)))
    assert (outcomes(), to_check()) == (["ours"], 1)


def test_a_recalled_transfer_is_known_by_the_banks_words(office):
    back = line(-7639, FIRST, 2, date(2026, 5, 22), memo="ﾌﾘｺﾐｸﾐﾓﾄﾞｼ")
    take(office, line(7639, FIRST), back, layout=movements)
    assert (outcomes(), office.balance()) == (["cancelled", "cancellation"], 7639)


def test_a_refund_that_comes_back_does_not_reverse_the_customers_payment(office):
    rows = f"2026-05-20,,7639,振込 {FIRST}\n", f"2026-05-27,,7639,組戻 {FIRST}\n"
    for row in rows:
        office.load("statement", f"日付,出金,入金,摘要\n{row}")
    assert (office.balance(), to_check()) == (0, 1)


def test_more_banks_files_give_the_same_transfer(office):
    for text in (
        "操作日(年),操作日(月),操作日(日),操作時刻(時),取引順番号,摘要,お支払金額,お預り金額,残高\n"
        f"2026,5,20,9,101,振込 {FIRST},,7639,9000\n2026,5,20,9,102,手数料,440,,8560\n",
        "お取り引き日,摘要,お預け入れ額,お引き出し額,差し引き残高\n"
        f"2026年5月20日,ATM 振込 {FIRST},7639,,9000\n2026年5月20日,手数料,,440,8560\n",
        f"取引日,取引区分,金額,摘要\n2026/5/20,振込入金,7639,{FIRST}\n2026/5/20,振込出金,440,手数料\n",
    ):
        office.load("statement", text)
        assert outcomes() == ["by_name", "withdrawal"], text


def test_a_figure_that_its_comma_has_cut_is_refused(office):
    with pytest.raises(CommandError):
        office.load("statement", f"日付,摘要,入金,残高,メモ\n2026-05-20,{NUMBERED},7,639,9000,\n")
    assert "quotes" in office.stderr
