import io
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import reverse
from PIL import Image

from core.db import execute
from core.problems import Problem
from safety.duties.models import DutyRecord
from safety.visits import booking
from safety.visits.models import Photo, Slot, Visit
from tests.office import point
from tests.portal.workflows.requests.conftest import Desk
from tests.staff import do, refusal


def duties(office, n=1):
    rows = office.command("export", "duties")
    return {
        row["duty"]: (row["due"], row["whose"]) for row in rows if row["supply_point"] == point(n)
    }


@pytest.fixture
def survey(office, home):
    office.daily("05-15")
    return home.visits.get()


def arranged(officer, contract, purpose):
    do(officer, "arrange_visit", contract.pk, purpose=purpose, first="2026-05-15", due="2026-06-15")
    return contract.visits.get(purpose=purpose)


def photo():
    file, exif = io.BytesIO(), Image.Exif()
    exif[0x010E] = "secret place"
    Image.new("RGB", (3200, 20)).save(file, "JPEG", exif=exif)
    return SimpleUploadedFile("door.jpg", file.getvalue())


def test_each_duty_has_its_date_and_owner_and_one_with_no_record_is_due_now(office, home):
    office.contract(2, plan="cde-pallet-a")
    assert duties(office) == {
        "appliance_survey": ("2026-06-30", "retailer"),
        "leak_inspection": ("2030-01-09", "retailer"),
        "safety_leaflet": ("2028-01-09", "retailer"),
        "meter_exchange": ("2030-03-31", "retailer"),
    }
    assert duties(office, 2)["leak_inspection"] == ("2026-05-15", "operator")


def test_the_day_arranges_what_is_near_once_and_only_for_a_retailer_that_is_set_up(office, survey):
    office.contract(2)
    office.daily("05-15", "05-16")
    assert list(Visit.objects.values_list("purpose", "due_date")) == [("survey", date(2026, 6, 30))]
    assert office.notices() == [("visit", "05-15", "")]


def test_a_leaflet_counts_once_it_has_left(office, home):
    DutyRecord.objects.filter(kind="safety_leaflet").delete()
    office.daily("05-15", "05-17")
    assert home.notices.filter(kind="safety_leaflet").count() == 1
    assert duties(office)["safety_leaflet"][0] == "2028-05-14"


def test_a_customer_books_moves_and_is_reminded(office, home, survey, slot):
    customer, first, second = office.customer(home), slot("05-20"), slot("05-21")
    url = f"/safety/visits/{survey.pk}/"
    assert customer.post(url, {"slot": first.pk}).status_code == 200
    for each in first, second, second:
        assert customer.post(url, {"slot": each.pk, "consent": "on"}).status_code == 302
    assert list(Slot.objects.values_list("taken", flat=True)) == [0, 1]
    assert office.customer(office.contract(2)).get(url).status_code == 404
    office.daily("05-19", "05-21")
    assert [n.date.day for n in home.notices.all() if "まもなく" in n.title] == [20]


def test_two_customers_cannot_both_take_the_last_place(committed, office, home, slot):
    last, today = slot("05-20"), date(2026, 5, 15)
    # In another block of ids, so that no contract lock comes between them.
    execute(
        "SELECT setval(pg_get_serial_sequence('contracts_contract', 'id'), %s)", [home.pk + 5000]
    )
    with transaction.atomic():
        visits = [
            booking.arrange(c, "survey", today, date(2026, 6, 1))
            for c in (home, office.contract(2, plan=home.plan))
        ]
    together = threading.Barrier(2)

    def book(visit):
        try:
            together.wait()
            with suppress(Problem):
                booking.book(visit, last, today)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(book, visits))
    assert (last.visits.count(), Slot.objects.get().taken) == (1, 1)


def test_a_failed_survey_is_followed_up_until_it_is_mended(office, home, survey, field, today):
    Visit.objects.update(worker=field.user)
    field.client.post(
        f"/visits/{survey.pk}/appliance/", {"kind": "flued_heater", "maker": "見本", "model": "H1"}
    )
    result = f"result_{home.appliances.get().pk}"
    field.finish(survey, **{result: "flue"})
    assert duties(office)["appliance_survey"][0] == "2030-06-30"
    assert "一酸化炭素中毒" in office.customer(home).get("/safety/").text
    assert office.command("export", "surveys")[0]["fault"] == "flue"

    again = home.visits.open().get()
    assert (again.first_date, again.due_date) == (date(2026, 6, 15), date(2026, 11, 14))
    assert field.send(again, **{result: "passed"}).status_code == 200
    today("06-15")
    field.finish(again, **{result: "flue"})
    assert not home.visits.open().exists()
    for day in "2027-05-14", "2027-05-15", "2027-05-16":
        office.daily(day)
    assert [str(n.date) for n in home.notices.filter(kind="survey").order_by("pk")] == [
        "2026-05-15",
        "2026-06-15",
        "2027-05-15",
    ]


def test_absences_excuse_a_survey_but_never_an_exchange(office, officer, home, survey, field):
    exchange = arranged(officer, home, "exchange")
    for visit in [survey, exchange] * 3:
        field.finish(visit, "absent")
    assert dict(home.visits.values_list("purpose", "state")) == {
        "survey": "absent",
        "exchange": "open",
    }
    assert office.command("export", "surveys")[0]["outcome"] == "absent"


def test_only_a_refusal_without_reason_is_a_ground_for_a_stop(officer, collector, home, field):
    visit = arranged(officer, home, "exchange")
    field.finish(visit, "declined")
    assert "記録がありません" in refusal(collector, "act_on_refusal", visit.pk)
    field.finish(visit, "refused")
    do(collector, "act_on_refusal", visit.pk)
    assert home.cases.get().ground == "obstruction"


def test_a_report_sent_twice_counts_once_and_its_photo_is_private(officer, home, survey, field):
    key = uuid4()
    for _ in range(2):
        field.finish(survey, "absent", key=key, photo_1=photo())
    url = reverse("staff:photo", args=[Photo.objects.get().pk])
    stored = officer.get(url).content
    assert (Image.open(io.BytesIO(stored)).width, b"secret" in stored) == (1600, False)
    assert field.client.get(url).status_code == 302


def test_a_file_that_is_no_photo_stores_nothing(survey, field):
    page = field.send(survey, photo_1=SimpleUploadedFile("a.jpg", b"<svg/>"))
    assert "写真として読み込めません" in page.text
    assert not survey.attempts.exists()


def test_a_worker_sees_only_their_own_visits(home, survey, field):
    assert field.client.get(f"/visits/{survey.pk}/").status_code == 404
    assert home.premises.address not in field.client.get("/visits/").text


EXCHANGE = {
    "old_serial": "M1",
    "old_index": 1040,
    "serial": "N1",
    "start_index": 5,
    "expiry_month": "2036-04",
}


def test_an_exchange_records_both_readings_or_neither(office, officer, home, field):
    visit = arranged(officer, home, "exchange")
    assert field.send(visit, **EXCHANGE | {"expiry_month": "2046-04"}).status_code == 200
    assert (home.readings.count(), visit.attempts.count()) == (0, 0)
    field.finish(visit, **EXCHANGE)
    office.month("05-16", 7)
    assert office.bills("usage") == [(42,)]
    assert duties(office)["meter_exchange"][0] == "2036-04-30"


@pytest.mark.parametrize(("result", "usage", "fees"), [("sound", 30, [5500]), ("faulty", 27, [])])
def test_a_meter_test_costs_its_fee_unless_the_meter_is_at_fault(
    office, officer, home, field, result, usage, fees
):
    office.month("05-12", 1030)
    office.customer(home).post("/safety/test/", {"subject": "meter", "confirm": ""})
    test = home.tests.get()
    field.finish(test.visit, **EXCHANGE)
    do(officer, "give_result", test.pk, result=result, error="10")
    assert office.last_bill().usage == usage
    assert [bill.total for bill in home.bills.filter(gas=False)] == fees


def test_an_opening_starts_the_contract_and_a_closing_brings_the_last_bill(
    office, clerk, field, today
):
    desk = Desk(clerk)
    office.contract()
    contract = desk.start(desk.take()).contract
    today("05-20")
    field.finish(contract.visits.get(), index_0=100)
    desk.accept(desk.enter("move_out", contract, date="2026-06-18"))
    today("06-18")
    field.finish(contract.visits.open().get(), index_0=130)
    assert office.bills(n=9) == [(30, 7639)]


def test_a_stop_is_checked_again_at_the_door(office, collector, field, today):
    contract = office.contract(email="a@example.com")
    office.month("05-12", 1030)
    for day in "06-12", "07-02", "07-12":
        office.daily(day)
    today("07-18")
    do(collector, "approve_case", contract.cases.get().pk)
    office.pay("07-18", 7639)
    assert "閉栓しないでください" in field.send(contract.visits.get(), index_0=1050).text
    assert not contract.readings.filter(kind="stop").exists()


def test_a_booster_needs_all_five_conditions(office, officer, home):
    asked = {"kind": "booster", "maker": "見本", "model": "B1", "confirm": ""}
    office.customer(home).post("/safety/approval/", asked)
    pk, conditions = home.appliances.get().pk, ["lawful", "strong", "suits", "inspected"]
    assert "5つの条件" in refusal(
        officer, "decide_approval", pk, approval="approved", conditions=conditions
    )
    do(officer, "decide_approval", pk, approval="approved", conditions=[*conditions, "guarded"])
    assert home.appliances.get().approval == "approved"
