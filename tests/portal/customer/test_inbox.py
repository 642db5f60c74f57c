import pytest
from django.core import mail

from billing.advice.models import Enquiry
from portal.logins.roles import RECEPTION
from tests.pdf import text_of
from tests.staff import do, refusal, signed_in


@pytest.fixture
def contract(office, today):
    today("05-12")
    made = office.contract(email="sample@example.com")
    office.month("05-12", 1030)
    return made


def test_an_enquiry_is_answered_once_and_the_customer_is_told(office, contract):
    customer, page = office.customer(contract), f"/bills/{office.last_bill().number}/"
    for _twice in range(2):
        customer.post(f"{page}enquiry/", {"question": "<b>高いです</b>"})
    asked, reception = Enquiry.objects.get(), signed_in("desk@example.com", RECEPTION)
    do(reception, "answer_enquiry", asked.pk, answer="32日分です。")
    assert refusal(reception, "answer_enquiry", asked.pk, answer="もう一度")
    assert "32日分です。" in customer.get(page).text
    assert "<b>" not in customer.get(page).text
    office.daily("05-12")
    assert "32日分です。" in mail.outbox[-1].body

    assert "未読" in customer.get("/notices/").text
    customer.get(f"/notices/{contract.notices.get().pk}/")
    assert "未読" not in customer.get("/notices/").text


def test_bill_mail_can_be_turned_off_but_not_a_reminder(office, contract):
    office.daily("05-12")
    office.customer(contract).post("/account/mail/", {"language": "en"})
    mail.outbox.clear()
    office.month("06-10", 1050)
    office.daily("06-12")
    (reminder,) = mail.outbox
    assert "7,639 yen" in reminder.body


def test_a_certificate_adds_up_the_years_payments_that_stand(office, contract, collector, today):
    today("06-01")
    office.pay("05-20", 7000)
    office.pay("05-21", 639)
    do(collector, "reverse_payment", office.pay("05-22", 5555).pk)
    customer = office.customer(contract)
    text = text_of(customer.get("/payments/certificate-2026.pdf").content)
    assert "7,639円" in text
    assert "5,555" not in text
    assert customer.get("/payments/certificate-2025.pdf").status_code == 404


def test_the_switch_gives_english(office, contract):
    customer = office.customer(contract)
    customer.post("/language/", {"language": "en"})
    assert "7,639 yen" in customer.get("/").text
