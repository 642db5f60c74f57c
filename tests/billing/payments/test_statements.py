"""Bank statements. The first contract owes 7,639 yen, and the second 5,463."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.urls import reverse

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.payments import Payment
from billing.payments.bank_statements.models import PayerName, StatementLine
from billing.payments.bank_statements.names import name_key
from contracts.models import Customer, Holder
from portal.demo.bank import Movement, answer, movements, transfers
from tests.billing.payments.test_debits import MIZUHO, post, write
from tests.office import point
from tests.staff import do

OWN = BankAccount("0001", "001", "1", "7654321", "ﾐﾎﾝｶﾞｽ")
DAY = date(2026, 5, 20)
FIRST, SECOND, STRANGER = "ﾐﾎﾝ ｼﾖｳｺ", "ﾐﾎﾝ ｼﾞﾛｳ", "ｶ)ﾐﾎﾝﾌﾄﾞｳｻﾝ"


@pytest.fixture
def two(office, bank, owing, today):
    today("05-29")
    Customer.objects.update(number="0012345", kana="みほん　しょうこ")
    second = office.contract(2, kana="ミホン ジロウ", customer_number="C-2002")
    office.month("05-12", 1020, n=2)
    return second


def line(amount, payer, reference=1, day=DAY, **more):
    return Movement(reference, day, amount, payer, **more)


def take(office, *lines, layout=transfers):
    office.load("statement", layout(OWN, lines))


def outcomes():
    return list(StatementLine.objects.order_by("pk").values_list("outcome", flat=True))


def balances(office):
    return office.balance(1), office.balance(2)


def to_check():
    return StatementLine.objects.filter(needs_check=True).count()


def fixed(*records):
    return b"".join(each.encode("cp932").ljust(200) for each in records)


def test_both_zengin_layouts_by_their_published_positions(office, two):
    place = f"0001{'ﾐｽﾞﾎ':15}001{'ﾄｳｷﾖｳ':15}"
    notice = fixed(
        f"1010080521080520080520{place}17654321",
        f"2000017080520080519{7639:010}{0:010}{0:010}{FIRST:48}{'ﾐﾎﾝ':15}{'ﾎﾝﾃﾝ':15} ",
        # Format B.
        f"2000018080520080520{0:010}{0:010}{0:010}{STRANGER:78} {5463:012}{0:012}C-2002",
        f"8{2:06}{13102:012}{0:018}",
        "9",
    )
    office.load("statement", notice + b"\x1a\r\n")
    assert Payment.objects.get(amount=7639).date == date(2026, 5, 19)
    statement = fixed(
        f"1030260521260520260520{place}0001{7654321:010}",
        f"2{501:08}260520260519111{7639:012}{0:012}{'':23}{0:010}{FIRST:48}",
        f"2{502:08}260520260520218{440:012}{0:012}{'':23}{0:010}{'':78}ﾃｽｳﾘﾖｳ",
        f"8{1:06}{7639:013}{1:06}{440:013}",
        "9",
    )
    office.load("statement", statement.decode("cp932"))
    assert (outcomes(), balances(office)) == (["by_name", "by_number", "withdrawal"], (0, 0))
    assert office.books_are_true()


def test_each_banks_own_csv_gives_the_same_transfer(office, two):
    for text in (
        "日付,摘要,摘要内容,支払い金額,預かり金額,差引残高,メモ,未資金化区分,入払区分\n"
        '2026/5/20,振込１,ミホン　シヨウコ,,"7,639","9,000",,,振替入金\n',
        f"年月日,お引出し,お預入れ,お取り扱い内容,残高\nR08.05.20,,7639,振込　{FIRST},9000\n"
        "合計,,7639,,\n",
        "口座番号,見本\n\n取引日,入出金明細ID,受入金額（円）,払出金額（円）,詳細1,詳細2,現在（貸付）高\n"
        f"20260520,202605200000001,7639,,送金,{FIRST},9000\n",
        f"取引日,入出金(円),取引後残高(円),入出金内容\n20260520,7639,9000,{FIRST}\n",
        f"取引日,入払区分,取引金額,振込依頼人名,摘要\n080520,1,7639,{FIRST},振込\n",
        f"取引日,勘定日,(起算日),出金金額(円),入金金額(円),摘要\n2026/5/19,2026年5月20日,,0,7639,{FIRST}\n",
        "1,03,0,080521,080520,080520,0001,,001,,000,1,7654321\n"
        f"2,9,080520,080520,1,11,7639,0,,,,,,,{FIRST},,,,\n8,1,7639,0,0\n9,4,1\n",
    ):
        office.load("statement", text.encode("cp932"))
        assert outcomes() == ["by_name"], text
    assert balances(office) == (0, 5463)


def test_only_what_is_sure_is_matched(office, two):
    office.contract(3, kana="ミホン ジロウ")
    cases = [
        (7638, FIRST, "suspense"),
        (7639, STRANGER, "suspense"),
        (5463, SECOND, "suspense"),
        (7639, f"12345 {SECOND}", "suspense"),
        (1000, f"12345 {STRANGER}", "suspense"),
        (763_900, f"12345 {FIRST}", "suspense"),
        (1000, f"12345{FIRST}", "by_number"),
        (6639, f"{point()} {STRANGER}", "by_number"),
        (6639, FIRST, "suspense"),
        (463, f"{SECOND} C-2002", "by_number"),
    ]
    take(office, *(line(amount, payer, n) for n, (amount, payer, _) in enumerate(cases, 1)))
    assert outcomes() == [outcome for *_line, outcome in cases]
    assert (balances(office), office.books_are_true()) == ((0, 5000), True)
    assert Payment.objects.get(amount=7638).supply_point == point()


def test_company_names_are_compared_as_banks_shorten_them():
    assert name_key("かぶしきがいしゃ ミホンショー") == name_key("ｶ)ﾐﾎﾝｼﾖ-") == name_key("ﾐﾎﾝｼﾖ-(ｶ")
    assert name_key("ミホン カ") != name_key("ミホン")


def give(collector, n, **more):
    waiting = Payment.objects.in_suspense().latest("pk")
    do(collector, "assign_payment", waiting.pk, supply_point=point(n), **more)


def test_a_name_is_remembered_until_staff_forget_it(office, two, collector):
    take(office, line(100, STRANGER))
    give(collector, 1, this_once="on")
    take(office, line(200, STRANGER, 2))
    give(collector, 1)
    take(office, line(300, "ミホンフドウサン(カ", 3))
    do(collector, "forget_payer", PayerName.objects.get().pk)
    take(office, line(400, STRANGER, 4))
    assert outcomes() == ["by_staff", "by_staff", "by_memory", "suspense"]
    assert balances(office) == (7039, 5463)


def test_a_name_that_pays_for_two_holders_goes_by_the_amount(office, two, collector):
    take(office, line(639, STRANGER), line(463, STRANGER, 2))
    give(collector, 2)
    give(collector, 1)
    take(office, line(100, STRANGER, 3), line(5000, STRANGER, 4))
    assert (outcomes()[2:], balances(office)) == (["suspense", "by_memory"], (7000, 0))


def test_a_name_goes_with_a_payment_that_is_moved_and_not_to_the_next_holder(
    office, two, collector
):
    take(office, line(100, STRANGER))
    give(collector, 1)
    do(collector, "assign_payment", Payment.objects.get().pk, supply_point=point(2))
    take(office, line(200, STRANGER, 2))
    assert balances(office) == (7639, 5163)
    two.holders.update(until_date=DAY)
    Holder.objects.create(contract=two, customer=two.customer, since_date=DAY)
    take(office, line(5163, STRANGER, 3))
    assert outcomes()[-1] == "suspense"


def test_overlapping_files_count_once_and_like_transfers_twice(office, two):
    name, next_day = f"12345 {FIRST}", date(2026, 5, 21)
    twins = line(1000, name), line(1000, name, 2)
    take(office, *twins)
    take(office, twins[1], line(1000, name, 1, next_day))
    take(
        office, *(each._replace(reference=70 + each.reference) for each in twins), layout=movements
    )
    office.load("statement", "日付,入金,摘要\n" + f"2026-05-20,1000,振込 {name}\n" * 3)
    assert (office.balance(), len(outcomes()), to_check()) == (3639, 4, 0)
    with pytest.raises(CommandError):
        take(office, line(1001, name))
    assert "contradicts" in office.stderr


def test_the_same_transfer_under_another_number_waits_for_staff(office, two, collector):
    for reference in 1, 2, 2:
        take(office, line(1000, f"12345 {FIRST}", reference))
    assert (outcomes(), to_check()) == (["by_number", "suspense"], 1)
    do(collector, "set_line_aside", StatementLine.objects.latest("pk").pk)
    assert (Payment.objects.in_suspense().count(), to_check(), office.balance()) == (0, 0, 6639)


def test_a_transfer_that_was_entered_before_is_not_entered_again(office, two):
    office.pay("05-20", 7639)
    take(office, line(7639, FIRST))
    assert (outcomes(), Payment.objects.count()) == (["entered"], 1)


def test_settlements_and_our_own_money_are_nobodys_payment(office, bank, two, collector):
    office.load("mandates", [MIZUHO | {"supply_point": point(n)} for n in (1, 2)])
    post(office, answer(write(office, bank), {}))
    do(collector, "add_own_name", name="ミホンペイメント")
    cases = [
        (13_102, "ﾐﾎﾝﾌｱｸﾀ-", {}, "ours"),
        (7639, "1234567890", {"kind": "14", "memo": "ｺｳｻﾞﾌﾘｶｴ"}, "ours"),
        (5463, "ｶ)ﾃﾞﾝｻﾝｼｽﾃﾑ", {}, "ours"),
        (9000, "ﾐﾎﾝﾍﾟｲﾒﾝﾄ(ｶ", {}, "ours"),
        (50_000, "ﾐﾎﾝｶﾞｽ(ｶ", {}, "ours"),
        (7639, "", {"kind": "10"}, "other"),
        (-7639, FIRST, {}, "withdrawal"),
    ]
    day = date(2026, 5, 28)
    lines = [line(yen, payer, n, day, **more) for n, (yen, payer, more, _) in enumerate(cases, 1)]
    take(office, *lines, layout=movements)
    assert outcomes() == [outcome for *_line, outcome in cases]
    assert not Payment.objects.filter(source="transfer").exists()
    do(collector, "take_line", StatementLine.objects.get(amount=9000).pk)
    assert Payment.objects.in_suspense().get().amount == 9000


def test_money_out_or_taken_back_in_a_csv_is_no_payment(office, two):
    rows = [
        f"出金,7639,{FIRST},",
        f"入金,▲7639,{FIRST},",
        f"入金,5463,{SECOND},1",
        "入金,12,お利息,",
    ]
    text = "日付,見本,金額,摘要,取消区分\n" + "".join(f"2026-05-20,{row}\n" for row in rows)
    office.load("statement", text)
    assert outcomes() == ["withdrawal", "withdrawal", "cancellation", "other"]
    assert not Payment.objects.exists()


@pytest.mark.parametrize(
    ("layout", "back"),
    [(transfers, line(-7639, FIRST)), (movements, line(-7639, FIRST, 2, kind="19"))],
)
@pytest.mark.parametrize("files", ["ab", "a b", "b a"])
def test_a_cancelled_transfer_does_not_count_in_any_order(office, two, layout, back, files):
    lines = {"a": line(7639, FIRST), "b": back}
    for file in [*files.split(), "ab"]:
        take(office, *map(lines.get, file), layout=layout)
    assert (sorted(outcomes()), office.balance()) == (["cancellation", "cancelled"], 7639)
    assert (to_check(), office.books_are_true()) == (files == "a b", True)


def test_a_cancellation_with_another_number_is_left_to_staff(office, two):
    take(office, line(-7639, FIRST), line(7639, FIRST, 2))
    assert (office.balance(), to_check()) == (0, 1)


def test_a_damaged_statement_stores_nothing(office, two):
    whole = transfers(OWN, [line(7639, FIRST), line(5463, SECOND, 2)])
    for content, cause in [
        (whole[:606], "stops before its end record"),
        (whole[:550], "not whole records"),
        (whole.replace(b"7639", b"7640", 1), "totals in record 4"),
        (whole.replace(b"2000001080520", b"2000001081320"), "Record 2 cannot be read at “081320”"),
        (b"1910" + whole[4:], "not a statement"),
        ("日付,摘要\n2026-05-20,見本\n", "lacks these columns: deposit"),
        ("日付,入金\n2026-05-20,7639\n2026-05-20,七千\n", "1 bad"),
    ]:
        with pytest.raises(CommandError, match=cause):
            office.load("statement", content)
    with pytest.raises(CommandError, match="limit of 32 MB"):
        office.command("import_statement", "/dev/zero")
    office.load("statement", whole, "--dry-run")
    assert (outcomes(), Payment.objects.count()) == ([], 0)


def test_staff_upload_a_statement_after_a_preview(office, bank, two, collector):
    url = f"{reverse('staff:upload_statement')}?bank={bank.banks.get().pk}"
    file = SimpleUploadedFile("sample.csv", f"日付,入金,摘要\n2026-05-20,7639,{FIRST}\n".encode())
    page = collector.post(url, {"file": file})
    assert ("名義と金額で照合: 1" in page.text, outcomes()) == (True, [])
    collector.post(url, {"upload": page.context["upload"].pk})
    assert (office.balance(), StatementLine.objects.get().account) == (0, "0001-001-7654321")
