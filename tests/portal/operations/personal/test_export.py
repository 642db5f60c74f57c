from datetime import UTC, datetime

import pytest
from django.urls import reverse

from billing.books.money.payments import Payment
from core.text import search_key
from portal.operations.personal import personal_data
from safety.incidents.models import LeakReport
from tests.billing.payments.test_statements import line, take
from tests.office import point
from tests.safety.conftest import Field
from tests.staff import do

NOTE = "見本の内部メモ"


def test_what_staff_plan_or_note_and_who_reported_a_leak_stay_out(office, desk, boss):
    contract = office.contract()
    office.month("05-12", 1030)
    desk.enter("termination", contract, date="2026-08-01", note=NOTE)
    for purpose in "misuse", "safety":
        days = {"first": "2026-05-15", "due": "2026-06-15"}
        do(boss, "arrange_visit", contract.pk, purpose=purpose, reason=NOTE, note=NOTE, **days)
    field = Field()
    for visit in contract.visits.all():
        field.finish(visit, "absent", note=NOTE)
    do(boss, "open_case", contract.pk, ground="misuse", reason=NOTE)
    do(boss, "protect", contract.pk, reason=NOTE)
    contract.deposits.create(amount=1000, asked_date="2026-05-15", reason=NOTE)
    LeakReport.objects.create(
        retailer=contract.customer.retailer,
        contract=contract,
        received_at=datetime(2026, 5, 15, tzinfo=UTC),
        caller="見本 隣人",
        report="隣人より",
        response=NOTE,
    )
    download = office.customer(contract).get(reverse("own_data"))
    (data,) = download.json()
    assert not [word for word in (NOTE, "隣人", "misuse", "termination") if word in download.text]
    counts = [len(data[name]) for name in ("visit", "attempt", "pause", "deposit", "leakreport")]
    assert counts == [1] * 5


@pytest.mark.parametrize("mending", ["assign_payment", "reverse_payment"])
def test_a_neighbours_transfer_leaves_once_the_mistake_is_mended(office, boss, today, mending):
    customer = office.contract().customer
    office.contract(2)
    today("05-29")
    ours = {"bank": "0001", "branch": "001", "account_type": "1", "number": "7654321"}
    ours |= {"holder": "ミホンガス", "sender_code": "1234567890", "line_ends": "on"}
    do(boss, "bank_settings", customer.retailer_id, **ours)
    take(office, line(4321, "ﾄﾅﾘﾉ ﾋﾄ"))
    payment = Payment.objects.get()

    def naming_them():
        data = personal_data(customer)
        return {name for name in data if search_key("ﾄﾅﾘﾉﾋﾄ") in search_key(str(data[name]))}

    do(boss, "assign_payment", payment.pk, supply_point=point(1), remember="on")
    assert naming_them() == {"payment", "statementline", "payername"}
    do(boss, mending, payment.pk, supply_point=point(2))
    assert naming_them() == set()


def test_account_numbers_can_be_cut_to_their_last_three_digits(office):
    customer = office.contract().customer
    account = {"bank": "0001", "branch": "001", "account_number": "9182736", "holder": "ミホン"}
    office.load("mandates", [account | {"supply_point": point()}])
    assert personal_data(customer)["method"][0]["details"]["number"] == "9182736"
    masked = personal_data(customer, mask_accounts=True)
    assert masked["method"][0]["details"]["number"] == "****736"
    assert "9182736" not in str(masked)
