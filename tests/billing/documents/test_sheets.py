"""The paper bill, as `print_bills --collated` writes it."""

from unittest.mock import Mock

import pypdfium2
import pytest
import zxingcpp
from django.core.management import CommandError

from billing.books.sundries.models import SundryItem
from billing.documents import print_batch
from billing.payments.stores.models import StoreSettings
from contracts.models import Customer, Retailer
from tests.office import contract_row, point
from tests.pdf import text_of
from tests.staff import preview

MM = 72 / 25.4
# From the top left of the sheet, in millimetres: what the envelope's window can come to show.
WINDOW = 15, 8, 115, 62


def bill_all(office, rows):
    office.load("contracts", rows)
    StoreSettings.objects.create(retailer=Retailer.objects.get(), issuer_code="912345")
    reads = [{"supply_point": r["supply_point"], "date": "2026-05-12", "value": 1030} for r in rows]
    office.load("readings", reads)
    office.bill("05-12")


def pages_of(office, *options):
    path = office.folder / "bills.pdf"
    office.command("print_bills", path, "--collated", "--on", "2026-05-12", *options)
    return list(pypdfium2.PdfDocument(path.read_bytes()))


def text_in(page, left=0, top=0, right=210, bottom=297):
    box = left * MM, (297 - bottom) * MM, right * MM, (297 - top) * MM
    return "".join(page.get_textpage().get_text_bounded(*box).split())


def test_a_bill_is_one_sheet_whose_window_shows_only_the_address(office):
    bill_all(office, [contract_row()])
    (page,) = pages_of(office)
    assert text_in(page, *WINDOW) == "〒420-0001見本市見本町1見本1様"
    assert all(each in text_in(page, bottom=198) for each in ("7,639円", "694円", "2026年6月11日"))


def test_a_scanner_reads_the_barcode_back(office):
    bill_all(office, [contract_row()])
    (found,) = zxingcpp.read_barcodes(pages_of(office)[0].render(scale=300 / 72).to_pil())
    number = f"{office.last_bill().contract_id:012}0001"
    # GS1-128, good for 60 days after 11 June.
    assert found.symbology_identifier == "]C1"
    assert found.bytes.decode()[:-1] == f"9191234500000{number}02608100007639"


@pytest.mark.parametrize("workers", [1, 2])
def test_sheets_are_in_the_order_of_the_postcodes_that_they_go_to(office, monkeypatch, workers):
    monkeypatch.setattr(print_batch, "_SHEETS_A_PART", 2)
    monkeypatch.setattr(print_batch, "_LOADED_AT_ONCE", 3)
    bill_all(office, [contract_row(n, postcode=f"420-000{8 - n}") for n in range(1, 8)])
    Customer.objects.filter(name="見本 1").update(mail_postcode="1000001", mail_address="送付先")
    windows = [text_in(page, *WINDOW) for page in pages_of(office, "--workers", workers)]
    assert [each[-2] for each in windows] == list("1765432")


def test_the_longest_name_address_and_charges_keep_to_their_places(office):
    office.contract(name="髙" * 100, address="町" * 200)
    for n in range(30):
        SundryItem.objects.create(
            retailer=Retailer.objects.get(),
            name=f"{'品' * 30}{n:02}",
            amount=100,
            monthly=True,
            account="other_sales",
            everyone_since="2026-01-01",
        )
    bill_all(office, [contract_row(name="髙" * 100, address="町" * 200)])
    (page,) = pages_of(office)
    assert text_in(page, 25, 18, 107, 53) == f"〒420-0001{'町' * 200}{'髙' * 100}様"
    assert text_in(page, top=99, bottom=190).count("品") == 900
    assert len(zxingcpp.read_barcodes(page.render(scale=300 / 72).to_pil())) == 1


def test_a_bill_that_we_will_debit_says_so_and_has_no_slip(office):
    office.contract()
    account = {"bank": "0001", "branch": "001", "account_number": "1234567", "holder": "ミホン"}
    office.load("mandates", [{"supply_point": point(), "since": "2026-04-11", **account}])
    bill_all(office, [contract_row()])
    assert text_in(pages_of(office)[0], top=198).startswith("お支払いについてご登録の口座から振替")


def test_staff_download_it_from_the_admin(office, clerk, today):
    today("05-12")
    bill_all(office, [contract_row(name="#見本 *1* $x$")])
    clerk.post("/accounts/reauthenticate/", {"password": "a long test password"})
    days = {"first": "2026-05-12", "last": "2026-05-12"}
    assert "#見本*1*$x$様" in text_of(preview(clerk, "print_bills", collated="on", **days).content)
    assert preview(clerk, "print_bills", **days)["Content-Type"] == "application/zip"


def test_with_no_bills_no_earlier_batch_is_left_to_be_printed_again(office):
    (path := office.folder / "bills.pdf").write_text("yesterday's")
    office.command("print_bills", path, "--collated")
    assert not path.exists()


def test_a_long_name_or_issuer_keeps_to_its_place_on_a_sheet_with_no_slip(office):
    office.contract(name="髙" * 90)
    Retailer.objects.update(name="社" * 100, address="番" * 150)
    office.month("05-12", 1030)
    (page,) = pages_of(office)
    assert text_in(page, 25, 18, 107, 53).count("髙") == 90
    assert text_in(page, 118, 0, 210, 60).count("番") == 150


def test_a_word_that_is_wider_than_the_window_is_broken(office):
    word = "SAMPLETOWERRESIDENCE" * 2 + "1203"
    bill_all(office, [contract_row(name="W" * 34, address=f"見本市 {word}")])
    (page,) = pages_of(office)
    assert text_in(page, 25, 18, 107, 53) == f"〒420-0001見本市{word}{'W' * 34}様"
    assert text_in(page, 0, 210, 105, 260).count("W") == 34


@pytest.mark.parametrize("options", [["--collated"], []])
def test_a_batch_that_is_cut_short_leaves_no_file_to_print(office, monkeypatch, options):
    bill_all(office, [contract_row(1), contract_row(2)])
    monkeypatch.setattr(print_batch.progress, "report", Mock(side_effect=KeyboardInterrupt))
    (path := office.folder / "bills").write_text("yesterday's")
    with pytest.raises(KeyboardInterrupt):
        office.command("print_bills", path, "--on", "2026-05-12", *options)
    assert not path.exists()


def test_a_full_disk_is_named_and_loses_no_link(office):
    bill_all(office, [contract_row()])
    (full := office.folder / "full.pdf").symlink_to("/dev/full")
    with pytest.raises(CommandError, match="No space"):
        office.command("print_bills", full, "--on", "2026-05-12")
    assert full.is_symlink()
