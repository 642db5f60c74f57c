from datetime import UTC, datetime

from django.urls import reverse

from portal.operations.personal import personal_data
from safety.incidents.models import LeakReport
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


def test_account_numbers_can_be_cut_to_their_last_three_digits(office):
    customer = office.contract().customer
    account = {"bank": "0001", "branch": "001", "account_number": "9182736", "holder": "ミホン"}
    office.load("mandates", [account | {"supply_point": point()}])
    assert personal_data(customer)["method"][0]["details"]["number"] == "9182736"
    masked = personal_data(customer, mask_accounts=True)
    assert masked["method"][0]["details"]["number"] == "****736"
    assert "9182736" not in str(masked)
