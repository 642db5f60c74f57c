"""Every fall in an invoiced amount has its 適格返還請求書."""

import io
import zipfile

import pypdfium2
import pytest
from django.urls import reverse

from billing.books.returns.models import ReturnInvoice
from billing.notices.giving import to_print
from contracts.models import Customer, Retailer
from portal.staff.base.admins import admin_url
from tests.portal.workflows.requests.conftest import Desk, mailed
from tests.staff import do

REGISTERED = "T7000012050002"


def text_of(content):
    pages = pypdfium2.PdfDocument(content)
    return "".join("".join(page.get_textpage().get_text_range().split()) for page in pages)


def register():
    Retailer.objects.update(registration_number=REGISTERED)


def papers():
    return list(ReturnInvoice.objects.values_list("total", "tax", "untaxed"))


@pytest.fixture
def charged(business):
    works = business(start_date="2026-12-11", first_month="2026-05")
    register()
    works.months = 8
    works.use(1500, peak=28)
    works.proposals()
    works.decide(22_614)
    return works


def test_an_invoice_names_a_compensation_for_what_it_is(charged):
    bill = charged.contract.bills.get(gas=False)
    page = charged.office.customer(charged.contract).get(f"/bills/{bill.number}.pdf")
    (mail,) = (body for body in mailed() if bill.number in body)
    for text in text_of(page.content), mail:
        assert "契約最大使用量超過補償料" in text
        assert "ガス料金" not in text


def test_a_compensation_that_is_given_back_has_a_return_invoice(charged, clerk):
    charge, bill = charged.contract.compensations.get(), charged.contract.bills.get(gas=False)
    do(clerk, "return_compensation", charge.pk, amount=22_000)
    customer, path = charged.office.customer(charged.contract), f"/bills/{bill.number}/"
    assert f"/returns/{bill.number}-R1.pdf" in customer.get(path).text
    for_staff = reverse("staff:return_invoice", args=[bill.returns.get().pk])
    assert all(for_staff in clerk.get(admin_url(each)).text for each in (bill, charge))
    (mail,) = (body for body in mailed() if f"{bill.number}-R1" in body)
    pdfs = customer.get(f"/returns/{bill.number}-R1.pdf"), clerk.get(for_staff)
    for text in mail, *(text_of(each.content) for each in pdfs):
        stated = (
            REGISTERED,
            "2027年2月1日",
            "契約最大使用量超過補償料",
            "22,000円",
            "10%",
            "2,000円",
        )
        assert all(each in text for each in stated)
    assert "適格返還請求書" in text_of(pdfs[0].content)
    assert customer.get(f"/returns/{bill.number}-R2.pdf").status_code == 404
    neighbour = charged.office.customer(charged.office.contract(2))
    assert neighbour.get(f"/returns/{bill.number}-R1.pdf").status_code == 404


def test_a_return_after_a_name_change_is_the_earlier_holders(charged, clerk):
    earlier, desk = charged.office.customer(charged.contract), Desk(clerk)
    heir = {"name": "見本合併", "kana": "ミホン", "phone": "0000000000"}
    desk.accept(desk.enter("name_change", charged.contract, **heir))
    do(clerk, "return_compensation", charged.contract.compensations.get().pk, amount=11_000)
    bill = charged.contract.bills.get(gas=False)
    assert charged.contract.notices.get(kind="return_invoice").holder == bill.holder
    assert "見本合併" not in text_of(earlier.get(f"/returns/{bill.number}-R1.pdf").content)


@pytest.fixture
def billed(office, today):
    """7,639 yen, to a customer with no mail address."""
    contract = office.contract()
    register()
    office.month("05-12", 1030)
    today("05-20")
    return contract


@pytest.mark.parametrize(
    ("index", "expected"),
    # 20 m³ is 902 + 20 × 228.09, so 5,463. The tax goes from 694 to 496.
    [(1020, [(2176, 198, 0)]), (1040, [])],
)
def test_a_bill_that_is_reissued_lower_goes_out_with_its_return(
    billed, office, clerk, index, expected
):
    reading = billed.readings.get()
    do(clerk, "correct_reading", reading.pk, date="2026-05-12", value=index, kind="regular")
    assert papers() == expected
    office.command("print_bills", office.folder / "post.zip")
    with zipfile.ZipFile(io.BytesIO((office.folder / "post.zip").read_bytes())) as archive:
        (name,) = archive.namelist()
        assert ("適格返還請求書" in text_of(archive.read(name))) == bool(expected)


def test_a_cancelled_bill_is_returned_whole_and_by_post(billed, clerk):
    do(clerk, "withdraw_reading", billed.readings.get().pk)
    assert papers() == [(7639, 694, 0)]
    words = to_print().get().words["ja"]
    assert (words[0], "ガス料金：7,639円" in words) == ("適格返還請求書", True)


def test_the_mail_that_cancels_a_bill_names_its_return(billed, clerk):
    Customer.objects.update(email="a@example.com")
    do(clerk, "withdraw_reading", billed.readings.get().pk)
    cancelling, letter = mailed()
    assert f"適格返還請求書：{billed.bills.get().number}-R1" in cancelling
    assert "ガス料金：7,639円" in letter


def test_a_return_on_paper_goes_even_if_its_bill_is_replaced_before_printing(billed, clerk):
    """10 m³ is 858 + 10 × 232.49, so 3,182."""
    for index in 1020, 1010:
        reading = billed.readings.get(void=False)
        do(clerk, "correct_reading", reading.pk, date="2026-05-12", value=index, kind="regular")
    letters = [" ".join(notice.words["ja"]) for notice in to_print().order_by("pk")]
    assert ("2,176円" in letters[0], "2,281円" in letters[1]) == (True, True)


@pytest.mark.parametrize(
    ("plan", "paper", "title"),
    [
        # 10,270 × 3%, with its tax.
        ("miyazaki-last-resort", (308, 28, 0), "適格返還請求書"),
        # 6,945 × 20 days × 0.0274%. Interest is no sale.
        ("shizuoka-general", (38, 0, 38), "返還明細書"),
    ],
)
def test_a_late_amount_that_is_withdrawn_is_returned_once(
    office, admin_client, today, plan, paper, title
):
    contract = office.contract(plan=plan)
    register()
    office.month("05-12", 1030)
    today("07-12")
    payment = office.pay("07-01", office.balance())
    office.month("07-10", 1060)
    bill = office.last_bill()
    do(admin_client, "excuse_payment", payment.pk)
    assert papers() == [paper]
    assert contract.notices.get(kind="return_invoice").words["ja"][0] == title
    do(admin_client, "withdraw_reading", contract.readings.latest("date").pk)
    assert sum(total for total, *_rest in papers()) == bill.total
