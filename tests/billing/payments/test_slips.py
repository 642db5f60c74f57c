from datetime import date
from itertools import permutations
from random import Random

import pypdfium2
import pytest
import zxingcpp
from barcode import Gs1_128
from django.core.management import CommandError

from billing.payments.stores.barcodes import Barcode
from billing.payments.stores.models import StoreSettings
from billing.payments.stores.slips import slip_for
from tests.staff import do

JUNE = date(2026, 6, 1)


def scan(office, contract):
    pdf = office.customer(contract).get(f"/bills/{office.last_bill().number}.pdf").getvalue()
    image = list(pypdfium2.PdfDocument(pdf)).pop().render(scale=300 / 72).to_pil()
    return zxingcpp.read_barcodes(image)


def test_the_check_digit():
    code = Barcode("912345", "0" * 20 + "1", 0, date(2027, 1, 31), stamp=False, amount=5432)
    assert code.digits == "91912345000000000000000000001027013100054325"


def test_the_bars_are_those_that_a_general_encoder_gives():
    random = Random(128)
    for _ in range(200):
        free, yen = f"{random.randrange(10**21):021}", random.randrange(1, 300_001)
        code = Barcode("912345", free, random.randrange(10), JUNE, yen > 50_000, yen)
        (pattern,) = Gs1_128(code.digits).build()

        dark = {start + n for start, width in code.bars for n in range(width)}
        assert dark == {n for n, module in enumerate(pattern) if module == "1"}


def test_a_scanner_reads_the_barcode_back_from_the_pdf(office, owing, stores, today):
    today("06-01")
    (found,) = scan(office, owing)
    # ]C1 says that it is GS1-128. It is good for 60 days after 11 June.
    assert found.symbology_identifier == "]C1"
    assert found.bytes.decode()[:-1] == f"9191234500000{owing.pk:012}000102608100007639"


def test_a_paid_bill_has_no_slip(office, owing, stores):
    office.pay("05-20", 7639)
    assert scan(office, owing) == []


@pytest.mark.parametrize(
    ("unpaid", "stamp"), [(54_998, False), (54_999, True), (300_000, True), (300_001, None)]
)
def test_the_stamp_flag_and_the_limit(office, stores, unpaid, stamp):
    office.contract(2, previous_usage=2000)
    office.month("05-12", 3000, n=2)
    office.pay("05-20", office.balance(2) - unpaid, n=2)
    code = slip_for(office.last_bill(2), JUNE).barcode
    assert (code and code.stamp) is stamp


@pytest.mark.parametrize(("plan", "fee"), [("tobu-akita", 330), ("shizuoka-general", 0)])
def test_a_lost_slip_is_reissued_with_the_fee_of_its_terms(office, collector, today, plan, fee):
    contract = office.contract(plan=plan)
    StoreSettings.objects.create(retailer=contract.customer.retailer, issuer_code="912345")
    office.month("05-12", 1030)
    today("06-01")
    bill = office.last_bill()
    do(collector, "reissue_slip", bill.pk, wished="on")
    code = slip_for(bill, JUNE).barcode
    assert (code.reissue, code.amount) == (1, bill.total + fee)
    assert office.balance() == bill.total + fee
    assert [slip_for(each, JUNE) for each in contract.bills.filter(gas=False)] == [None] * bool(fee)
    assert office.books_are_true()


def report(office, barcode, kind):
    office.load(
        "store_payments", f"種別,収納日,収納時刻,バーコード情報\n{kind},20260601,1230,{barcode}\n"
    )


@pytest.mark.parametrize(
    ("kinds", "balance"),
    [
        *((order, 0) for order in permutations(["01", "02"])),
        *((order, 7639) for order in permutations(["01", "03"])),
        *((order, 0) for order in permutations(["01", "02", "03"])),
    ],
)
def test_the_agents_files_count_once_in_any_order(office, stores, kinds, balance):
    barcode = slip_for(office.last_bill(), JUNE).barcode.digits
    for kind in kinds * 2:
        report(office, barcode, kind)
    assert office.balance() == balance
    assert office.books_are_true()


def test_a_barcode_that_excel_has_rounded_is_refused(office, stores):
    with pytest.raises(CommandError):
        report(office, "9.19123E+43", "01")
    assert "not a whole payment barcode" in office.stderr


def test_an_old_bills_pdf_has_a_barcode_that_tills_still_take(office, owing, stores, today):
    today("08-11")
    (found,) = scan(office, owing)
    # It ran out on 10 August, and now has 30 days from today.
    assert found.bytes.decode()[30:36] == "260910"


@pytest.mark.parametrize(
    ("reports", "balance"),
    [
        *((order, 639) for order in permutations([("12", 7639), ("22", 7000)])),
        ([("12", 7639), ("22", 7000), ("22", 7600)], 39),
        ([("12", 7639), ("22", 0)], 7639),
    ],
)
def test_a_post_offices_correction_replaces_the_amount(office, stores, reports, balance):
    barcode = slip_for(office.last_bill(), JUNE).barcode.digits
    for kind, amount in [*reports, *reports]:
        row = {"種別": kind, "収納日": "20260601", "収納時刻": "0000", "金額": amount}
        office.load("store_payments", [row | {"バーコード情報": barcode}])
    assert office.balance() == balance
    assert office.books_are_true()


@pytest.mark.parametrize("files", [[[0], [1]], [[0, 1]]])
def test_a_correction_with_its_own_day_may_come_before_its_payment(office, stores, today, files):
    today("06-10")
    slip = {"収納時刻": "0000", "バーコード情報": slip_for(office.last_bill(), JUNE).barcode.digits}
    rows = [
        slip | {"種別": "22", "収納日": "20260604", "金額": 7000},
        slip | {"種別": "12", "収納日": "20260601", "金額": 7639},
    ]
    for places in files * 2:
        office.load("store_payments", [rows[place] for place in places])
    paid = office.last_bill().contract.payments.get(reversed_date=None)
    assert (paid.date, office.balance(), office.books_are_true()) == (JUNE, 639, True)
