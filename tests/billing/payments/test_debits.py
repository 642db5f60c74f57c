from datetime import date

import pytest
from django.core.management import CommandError

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.bank_files import Batch
from billing.books.money.kana import cut, holder_name
from billing.books.money.payments import Method, Payment
from billing.payments.bank import requests
from billing.receivables.ways_to_pay import ways_to_pay
from core.problems import Problem
from portal.demo.bank import answer
from tests.office import point
from tests.staff import do, refusal

MIZUHO = {"bank": "みずほ銀行", "branch": "001", "account_number": "123", "holder": "みほん いち"}
POSTAL = {"bank": "9900", "branch": "14030", "account_number": "12345671", "holder": "ミホン ニ"}


@pytest.fixture
def second(office, bank):
    contract = office.contract(2, email="second@example.com")
    office.month("05-12", 1020, n=2)
    rows = [MIZUHO | {"supply_point": point()}, POSTAL | {"supply_point": point(2)}]
    office.load("mandates", rows)
    return contract


def write(office, bank, day="05-27", on="05-20", kind="debits"):
    path = office.folder / "bank.txt"
    office.command("write_bank_file", kind, bank.code, f"2026-{day}", path, "--on", f"2026-{on}")
    return path.read_bytes()


def post(office, content, on="05-29"):
    office.command("import_debit_results", office.file(content), "--on", f"2026-{on}")


def records(*lines):
    return b"".join(line.encode("cp932").ljust(120) + b"\r\n" for line in lines)


@pytest.fixture(params=["on one connection", "on several"])
def connections(request, monkeypatch):
    if request.param == "on several":
        monkeypatch.setattr(requests, "BLOCK_SIZE", 1)


def test_a_payment_that_the_file_admits_is_not_asked_for_again(
    committed, connections, office, bank, owing, second, today
):
    today("05-15")
    ahead = {"supply_point": point(), "date": "2026-05-20", "amount": 7639, "reference": "A"}
    office.load("payments", [ahead])

    assert b"8000001000000005463" in write(office, bank)


def test_the_request_byte_for_byte(committed, connections, office, bank, owing, second):
    mizuho = f"0001{'ﾐｽﾞﾎ':15}001{'ﾄｳｷﾖｳ':15}"
    assert write(office, bank) == records(
        f"19101234567890{'ﾐﾎﾝｶﾞｽ':40}0527{mizuho}17654321",
        f"2{mizuho}    10000123{'ﾐﾎﾝ ｲﾁ':30}00000076390{owing.pk:020}0",
        f"29900{'ﾕｳﾁﾖ':15}403{'':15}    11234567{'ﾐﾎﾝ ﾆ':30}00000054630{second.pk:020}0",
        "8000002000000013102" + "0" * 36,
        "9",
    )


@pytest.mark.parametrize(
    ("symbol", "number", "converted"),
    [("14030", "12345671", ("408", "1", "1234567")), ("00580", "654321", ("059", "2", "0654321"))],
)
def test_postal_numbers_are_converted(symbol, number, converted):
    assert BankAccount.of("ゆうちょ", symbol, "1", number, "ミホン")[1:4] == converted


def test_names_take_only_what_banks_accept():
    assert holder_name("キョウコ　ヴァーグ") == "ｷﾖｳｺ ｳﾞｱ-ｸﾞ"
    assert cut("ｱｶﾞ", 2) == "ｱ"
    with pytest.raises(Problem, match="見"):
        holder_name("見本")


def test_a_result_pays_some_and_tells_the_others_why(office, bank, second, mailoutbox):
    post(office, answer(write(office, bank), {second.pk: "1"}))
    assert (office.balance(), office.balance(2)) == (0, 5463)
    office.daily("05-29")
    assert office.notices(2) == [("debit_failed", "05-29", "")]
    assert "残高が不足" in mailoutbox[-1].body
    # 静岡 tries the account again.
    assert write(office, bank, "06-10", "06-01").count(b"\r\n") == 4
    assert office.books_are_true()


def test_an_account_that_is_gone_ends_its_mandate(office, bank, second):
    post(office, answer(write(office, bank), {second.pk: "2"}))
    assert second.methods.get().status == Method.Status.ENDED


def test_a_bill_is_never_in_two_live_batches(office, bank, second, collector):
    write(office, bank)
    with pytest.raises(CommandError, match="nothing to put"):
        write(office, bank, "05-28")
    do(collector, "cancel_batch", Batch.objects.get().pk)
    assert write(office, bank, "05-28").count(b"\r\n") == 5


def test_our_own_request_is_refused(office, bank, second):
    with pytest.raises(CommandError, match="our own request"):
        post(office, write(office, bank))
    assert not Payment.objects.exists()


def test_a_file_cut_off_anywhere_changes_nothing(office, bank, second):
    result = answer(write(office, bank), {})
    for length in [*range(0, len(result) - 2, 61), len(result) - 3]:
        with pytest.raises(CommandError):
            post(office, result[:length])
    assert not Payment.objects.exists()
    assert Batch.objects.get().status == Batch.Status.LIVE


def test_a_result_counts_once_however_its_records_are_separated(office, bank, second):
    request = write(office, bank)
    result = answer(request, {})
    for copy in result, result, result.replace(b"\r\n", b"") + b"\x1a":
        post(office, copy)
    assert "2 already posted" in office.stderr
    with pytest.raises(CommandError, match="different result"):
        post(office, answer(request, {second.pk: "1"}))
    assert (office.balance(), office.balance(2), Payment.objects.count()) == (0, 0, 2)


def test_an_altered_amount_refuses_the_whole_file(office, bank, second):
    result = answer(write(office, bank).replace(b"0000005463", b"0000005464"), {})
    with pytest.raises(CommandError):
        post(office, result)
    assert not Payment.objects.exists()


def test_a_first_debit_that_we_made_late_costs_the_customer_nothing(office, bank, owing, second):
    post(office, answer(write(office, bank, "07-10", "07-01"), {second.pk: "1"}), "07-13")
    post(office, answer(write(office, bank, "07-21", "07-14"), {}), "07-22")
    assert not owing.additions.exists()
    # (5,463 − 496) × 0.000274 × 40 days.
    assert second.additions.get().amount == 54


def test_no_step_is_taken_while_the_bank_has_not_answered(office, bank, second):
    write(office, bank, "06-11")
    office.daily("06-12", "06-13")
    assert office.notices() == []


def test_a_refund_goes_out_as_a_transfer(office, bank, owing, collector):
    office.pay("05-20", 8000)
    account = POSTAL | {"account_type": "1", "number": "12345671"}
    do(collector, "bank_refund", owing.pk, amount=361, **account)
    assert write(office, bank, kind="refunds") == records(
        f"12101234567890{'ﾐﾎﾝｶﾞｽ':40}05270001{'ﾐｽﾞﾎ':15}001{'ﾄｳｷﾖｳ':15}17654321",
        f"29900{'ﾕｳﾁﾖ':15}408{'ﾖﾝｾﾞﾛﾊﾁ':15}    11234567{'ﾐﾎﾝ ﾆ':30}00000003610{owing.pk:020}7",
        "8000001000000000361",
        "9",
    )
    assert refusal(collector, "cancel_refund", owing.refunds.get().pk)
    do(collector, "confirm_refunds", Batch.objects.get().pk)
    assert owing.refunds.get().status == "paid"
    assert office.books_are_true()


def test_a_customer_applies_and_pays_by_slip_until_the_bank_agrees(office, bank, owing, collector):
    client, form = office.customer(owing), MIZUHO | {"account_type": "1", "number": "123"}
    assert "東京営業部" in client.post("/payments/debit/", form).text
    assert not owing.methods.exists()
    client.post("/payments/debit/", form | {"confirm": "1"})
    assert "払込票でお支払い" in client.get("/payments/").text
    with pytest.raises(CommandError, match="nothing to put"):
        write(office, bank)
    do(collector, "activate_method", owing.methods.get().pk)
    assert "口座から振り替えます" in client.get("/payments/").text
    # 新規コード.
    assert write(office, bank).splitlines()[1][90:91] == b"1"


def test_a_debit_that_we_stopped_ourselves_is_still_our_delay(office, bank, second):
    post(office, answer(write(office, bank), {second.pk: "8"}))
    post(office, answer(write(office, bank, "06-26", "06-19"), {}), "06-29")
    assert (office.balance(2), second.additions.count()) == (0, 0)


@pytest.mark.parametrize(("on", "way"), [("07-10", "debit"), ("08-05", "slip")])
def test_only_real_arrears_move_a_pallet_bill_to_a_slip(office, on, way):
    contract = office.contract(plan="cde-pallet-a")
    office.load("mandates", [MIZUHO | {"supply_point": point()}])
    office.month("05-12", 1030)
    office.pay("06-10", office.balance())
    office.month("06-10", 1050)
    office.month("07-10", 1070)
    assert ways_to_pay([contract.pk], date.fromisoformat(f"2026-{on}"))[-1][1] == way
