"""A bill says how much of it is still to pay. 静岡 bills 7,639 yen for 30 m³, and 5,463 for 20."""

import zipfile
from datetime import date

import pytest

from billing.documents.mail import COMPOSERS
from billing.payments.recording import write_off
from billing.payments.stores.models import StoreSettings
from core.outbox import deliver
from tests.office import point
from tests.pdf import text_of

NOTHING_TO_PAY = "この請求は精算済みです。お支払いの必要はありません。"


@pytest.fixture(params=["collated", "zip"])
def posted(request, office):
    def words(on):
        path = office.folder / "bills"
        options = ["--collated"] if request.param == "collated" else []
        office.command("print_bills", path, "--on", on, *options)
        if options:
            return text_of(path.read_bytes())
        with zipfile.ZipFile(path) as archive:
            return text_of(archive.read(*archive.namelist()))

    return words


def correct_to(office, value):
    row = {"supply_point": point(), "date": "2026-05-12", "value": value}
    office.load("corrections", [row], "--reason", "検針の誤り")


@pytest.mark.parametrize("has_slip", [True, False])
def test_money_that_came_first_explains_the_lesser_sum(office, posted, has_slip):
    retailer = office.contract().customer.retailer
    if has_slip:
        StoreSettings.objects.create(retailer=retailer, issuer_code="912345")
    office.pay("05-01", 2000)
    office.month("05-12", 1030)
    assert "うち2,000円は精算済みです。残りのお支払い額は5,639円です。" in posted("2026-05-12")


def test_a_paid_bill_that_is_corrected_down_asks_for_nothing(office, posted, today):
    office.contract()
    office.month("05-12", 1030)
    office.pay("05-13", 7639)
    today("05-14")
    correct_to(office, 1020)
    assert f"{NOTHING_TO_PAY}ほかに2,176円をお預かりしています。" in posted("2026-05-14")


def test_the_mail_of_a_corrected_bill_says_so_too(office, owing, today, mailoutbox):
    office.pay("05-13", 7639)
    today("05-14")
    correct_to(office, 1020)
    deliver(COMPOSERS)
    (mail,) = [each for each in mailoutbox if "訂正前のご請求額" in each.body]
    assert NOTHING_TO_PAY in mail.body


def test_a_bill_that_is_unpaid_or_written_off_is_not_called_settled(office, posted):
    contract = office.contract()
    office.month("05-12", 1030)
    assert "精算済み" not in posted("2026-05-12")
    write_off(contract, 7639, date(2026, 5, 12))
    assert "精算済み" not in posted("2026-05-12")
