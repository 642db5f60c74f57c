"""Accounts at several banks."""

import re

import pytest
from django.core.management import CommandError

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.bank_files import BankSettings, Batch, Branch
from billing.payments.ways_in_words import how_to_pay
from portal.demo.bank import answer
from tests.billing.payments.test_debits import MIZUHO, POSTAL, post, write
from tests.office import point
from tests.staff import do, refusal

OWN = {"account_type": "1", "number": "7654321", "holder": "ミホンガス", "line_ends": "on"}
AT_MIZUHO = OWN | {"bank": "0001", "branch": "001", "sender_code": "1234567890"}
# Two banks may well give the same sender's code.
AT_MUFG = AT_MIZUHO | {"bank": "0005"}
AGENT = OWN | {"bank": "0009", "branch": "200", "sender_code": "9999999999"}
MUFG = MIZUHO | {"bank": "0005"}
FORM = {"account_type": "1", "number": "123"}


@pytest.fixture
def three(office, bank, collector):
    """Bills of 7,639, 5,463 and 3,182 yen, at みずほ, 三菱UFJ and ゆうちょ."""
    for n, index in (2, 1020), (3, 1010):
        office.contract(n)
        office.month("05-12", index, n=n)
    accounts = enumerate([MIZUHO, MUFG, POSTAL], 1)
    office.load("mandates", [each | {"supply_point": point(n)} for n, each in accounts])
    do(collector, "bank_settings", bank.pk, **AT_MIZUHO, banks="みずほ銀行")
    do(collector, "add_bank", bank.pk, **AT_MUFG, banks="5")


def write_all(office, bank, *options):
    days = "2026-05-27", office.folder / "out.txt", "--on", "2026-05-20"
    office.command("write_bank_file", "debits", bank.code, *days, *options)
    return {path.name: path.read_bytes() for path in office.folder.glob("out*.txt")}


def test_each_bank_gets_its_own_file_and_answers_it_alone(office, bank, three, collector):
    do(collector, "add_bank", bank.pk, **AGENT)
    files = write_all(office, bank)
    assert {name: (each[58:62], int(each[202:212])) for name, each in files.items()} == {
        "out-0001-1234567890.txt": (b"0001", 7639),
        "out-0005-1234567890.txt": (b"0005", 5463),
        "out-0009-9999999999.txt": (b"0009", 3182),
    }
    post(office, answer(files.pop("out-0005-1234567890.txt"), {}))
    assert [office.balance(n) for n in (1, 2, 3)] == [7639, 0, 3182]
    for request in files.values():
        post(office, answer(request, {}))
    assert [office.balance(n) for n in (1, 2, 3)] == [0, 0, 0]
    assert office.books_are_true()


def test_one_banks_file_can_be_written_alone(office, bank, three):
    assert write_all(office, bank, "--bank", "0005")["out.txt"][58:62] == b"0005"
    assert "that no file covers: 1" in office.stderr
    assert set(write_all(office, bank)) == {"out.txt", "out-0001-1234567890.txt"}


def test_no_file_is_left_behind_when_one_cannot_be_written(office, bank, three):
    (office.folder / "out-0005-1234567890.txt").mkdir()
    with pytest.raises(CommandError, match="cannot be opened"):
        write_all(office, bank)
    assert not (office.folder / "out-0001-1234567890.txt").exists()
    assert not Batch.objects.exists()


def test_staff_write_every_banks_file_at_once(bank, three, collector, today):
    today("05-20")
    do(collector, "request_debits", retailer=bank.pk, date="2026-05-27")
    assert sorted(Batch.objects.values_list("total", flat=True)) == [5463, 7639]


def test_only_an_account_at_a_bank_on_the_list_is_accepted(office, bank, owing, collector):
    do(collector, "bank_settings", bank.pk, **AT_MIZUHO, banks="0001、ゆうちょ")
    client = office.customer(owing)
    assert "みずほ、ゆうちょ" in client.get("/payments/debit/").text
    page = client.post("/payments/debit/", MUFG | FORM | {"confirm": "1"})
    assert "みずほ、ゆうちょ" in page.context["form"].errors["__all__"][0]
    assert refusal(collector, "apply_for_debit", owing.pk, **MUFG, **FORM)
    with pytest.raises(CommandError):
        office.load("mandates", [MUFG | {"supply_point": point()}])
    assert not owing.methods.exists()
    do(collector, "apply_for_debit", owing.pk, **MIZUHO, **FORM)


@pytest.mark.parametrize(
    "entered", [AGENT, AT_MIZUHO | {"banks": "0005"}, AGENT | {"banks": "見本"}]
)
def test_a_bank_is_in_one_file_only(bank, collector, entered):
    assert refusal(collector, "add_bank", bank.pk, **entered)


def test_the_main_account_is_the_one_that_customers_are_told(bank, three, collector):
    assert "みずほ" in how_to_pay(bank)[0]
    other = BankSettings.objects.latest("pk")
    assert refusal(collector, "change_bank", other.pk, **AT_MUFG, banks="0001")
    do(collector, "change_bank", other.pk, **AT_MUFG, banks="0005", is_main="on")
    assert "三菱" in how_to_pay(bank)[0]


def test_a_retailers_bank_is_its_main_one(bank, three):
    assert bank.bank.label == "0001-1234567890"
    bank.banks.filter(account__bank="0005").update(is_main=True)
    assert bank.bank.label == "0005-1234567890"
    bank.banks.update(is_closed=True)
    assert not hasattr(bank, "bank")
    with pytest.raises(BankSettings.DoesNotExist):
        _ = bank.bank


def test_the_list_says_which_account_is_the_main_one_though_none_was_chosen(three, collector):
    def standings():
        page = collector.get("/admin/billing/banksettings/").text
        return re.findall(r"field-standing[^>]*>\s*(\w+)", page)

    assert standings() == ["主口座", "利用中"]
    BankSettings.objects.filter(pk=BankSettings.objects.earliest("pk").pk).update(is_closed=True)
    assert standings() == ["利用終了", "主口座"]


def test_a_postal_savings_account_stays_one():
    account = BankAccount.of("ゆうちょ", "14030", "4", "12345671", "ミホン")
    assert account[1:4] == ("408", "4", "1234567")


def test_staff_add_a_bank_and_branch_that_the_directory_lacks(office, bank, collector):
    row = MIZUHO | {"supply_point": point(), "bank": "見本銀行", "branch": "見本町支店"}
    with pytest.raises(CommandError):
        office.load("mandates", [row])
    names = {"bank_name": "見本", "bank_kana": "みほん", "name": "見本町", "kana": "ミホンチョウ"}
    collector.post("/admin/billing/branch/add/", {"bank": "0999", "code": "777"} | names)
    assert Branch.objects.exists()
    office.load("mandates", [row])
    assert f"20999{'ﾐﾎﾝ':15}777{'ﾐﾎﾝﾁﾖｳ':15}".encode("cp932") in write(office, bank)
