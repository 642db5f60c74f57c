"""What an earlier version stored, or read, must not get in the way."""

import io

import pytest
from django.core.management import CommandError
from django.urls import reverse

from billing.books.money.payments import Payment
from billing.facts.readings import Reading
from contracts.editions import store_editions
from contracts.holders import forward_post_to
from contracts.models import Contract, Customer, Meter, Premises
from contracts.terms.files import SHIPPED, read_new
from portal.logins.roles import RECEPTION
from tests import staff
from tests.office import contract_row, point
from tests.workbooks import xlsx

NAME, ADDRESS = "张\ue000", "서울\ue001"


def workbook(*records):
    return xlsx(list(records[0]), *(each.values() for each in records))


def test_a_name_that_cannot_be_printed_blocks_no_bill_and_no_import(office, clerk, today):
    today("05-12")
    office.contract(customer_number="7")
    Customer.objects.update(name=NAME)
    Premises.objects.update(address=ADDRESS)
    same = {"name": NAME, "customer_number": "7"}
    office.load("contracts", [contract_row(address=ADDRESS, **same), contract_row(2, **same)])
    office.month("05-12", 1030)
    office.daily("05-12")
    page = clerk.get(reverse("staff:invoice", args=[office.last_bill().pk]))
    assert page["Content-Type"] == "application/pdf"
    assert (Contract.objects.count(), Customer.objects.count()) == (2, 1)


def test_a_forwarding_address_that_cannot_be_printed_can_keep_its_place(office):
    contract = office.contract(end_date="2026-05-12")
    forward_post_to(contract, "4200001", ADDRESS)
    clerk = staff.signed_in("admin@example.com", RECEPTION)
    staff.do(clerk, "forward_post", contract.pk, postcode="420-0002", address=ADDRESS)
    assert Contract.objects.get().holder.forward_postcode == "4200002"


def test_stored_terms_load_again_and_a_comment_may_hold_any_character(office):
    source = (SHIPPED / "tobu-retail-2025-08.toml").read_text()
    commented = source.replace('"\n', '" # ✅ 东\n', 1)
    assert read_new(io.BytesIO(commented.encode()), "terms.toml") == commented
    store_editions({"old": (source := source.replace("東部", "东部"))})
    office.command("import_terms", office.file(source))


def test_numbers_that_were_stored_without_their_zeros_are_still_known(office):
    office.contract(meter="123", customer_number="45")
    shown = {"meter": (123, "000000"), "customer_number": (45, "0000"), "name": "見本 1"}
    office.load("contracts", workbook(contract_row(**shown), contract_row(2, **shown)))
    assert list(Customer.objects.values_list("number", flat=True)) == ["45"]
    assert sorted(Meter.objects.values_list("serial", flat=True)) == ["000123", "123"]
    office.read("05-12", 1030, meter="000123")
    office.read("05-12", 1030, n=2, meter="123")
    assert Reading.objects.filter(value=1030).count() == 2


def test_another_person_whose_number_differs_by_its_zeros_is_another_customer(office):
    office.contract(customer_number="45")
    assert office.contract(2, customer_number="045").customer.number == "045"


def test_a_reference_that_was_stored_without_its_format_is_not_paid_twice(office):
    office.contract()
    office.pay("05-12", 500, reference="12345")
    row = {"supply_point": point(), "date": "2026-05-12", "amount": 500}
    office.load("payments", workbook(row | {"reference": (12345, r"0000\-0000")}))
    assert Payment.objects.count() == 1


def test_an_optional_column_is_never_dropped_for_its_note(office, english):
    office.contract()
    with pytest.raises(CommandError, match="is not read as meter"):
        office.read("05-12", 1030, **{"メーター番号(旧)": "M1"})
    noted = {"終了日(予定)": "2026-06-30", "電話番号(000-0000-0000)": "090-1234-5678"}
    contract = office.contract(2, **noted)
    assert (str(contract.end_date), contract.customer.phone) == ("2026-06-30", "090-1234-5678")
