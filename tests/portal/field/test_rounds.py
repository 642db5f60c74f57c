from datetime import date

import pytest
from django.test import Client

from billing.facts.readings import Reading
from billing.metering.rounds.models import Round, SelfReading
from billing.metering.rounds.progress import with_counts
from portal.logins.roles import READER, ensure_roles
from tests import staff
from tests.office import make_user, point


@pytest.fixture
def june(office, today):
    """Three contracts, billed to May at index 1,030."""
    today("06-10")
    contracts = [office.contract(n) for n in (1, 2, 3)]
    for n in 1, 2, 3:
        office.month("05-12", 1030, n=n)
    office.command("run_daily")
    return Round.objects.get(), contracts


@pytest.fixture
def reader(june):
    ensure_roles()
    client = Client()
    client.force_login(make_user("reader@example.com", READER))
    return client


def counts():
    return with_counts(Round.objects.all()).values_list("missing", "read", "held", "billed").get()


@pytest.mark.parametrize(
    ("base_day", "on", "day"),
    [(1, "05-10", (5, 7)), (10, "05-10", (5, 11)), (31, "05-10", (5, 29)), (29, "12-10", (12, 28))],
)
def test_a_base_day_moves_around_closed_days_within_its_month(office, base_day, on, day):
    office.contract(reading_day=base_day)
    for _ in range(2):
        office.command("run_daily", "--on", f"2026-{on}")
    assert Round.objects.get().date == date(2026, *day)


def test_next_months_round_opens_a_week_ahead(office):
    office.contract()
    office.command("run_daily", "--on", "2026-05-25")
    assert Round.objects.count() == 2


def test_staff_see_what_is_read_missing_held_and_billed(office, june):
    office.contract(4, start_date="2026-06-08", opens="move_in")
    office.contract(5, end_date="2026-06-12", start_date="2026-05-13")
    assert counts() == (3, 0, 0, 0)
    office.read("06-09", 1050, n=1)
    office.read("06-10", 5, n=2)
    assert counts() == (1, 2, 0, 0)
    office.bill("06-10")
    assert counts() == (1, 0, 1, 1)


def test_the_handheld_file_goes_out_and_comes_back_as_readings(office, june):
    office.read("06-10", 1050, n=3)
    rows = office.command("export", "rounds")
    assert [(r["supply_point"], r["meter"], r["last_value"]) for r in rows] == [
        (point(n), f"M{n}", "1030") for n in (1, 2)
    ]
    office.load("readings", [rows[0] | {"value": 1050}, rows[1] | {"kind": "absent"}])
    office.bill("06-10")
    assert [office.bills(n=n)[1] for n in (1, 2)] == [(20, 5463), (30, 7639)]


def test_the_phone_page_shows_the_last_index_and_moves_to_the_next_door(june, reader):
    round_, (first, second, _third) = june
    url = f"/rounds/{round_.pk}/{first.pk}/"
    assert "残り3件" in reader.get("/", follow=True).text
    assert "前回の指示数：1,030" in reader.get(url).text
    for _ in range(2):
        assert reader.post(url, {"index_0": "１０５０"}).url == f"/rounds/{round_.pk}/{second.pk}/"
    reader.post(f"/rounds/{round_.pk}/{second.pk}/", {"absent": ""})
    stored = Reading.objects.filter(date="2026-06-10").order_by("pk")
    assert list(stored.values_list("kind", "value")) == [("regular", 1050), ("absent", None)]


@pytest.mark.parametrize(("index", "reason"), [("1020", "falling_index"), ("1500", "high_usage")])
def test_an_odd_index_is_questioned_at_the_door_and_still_held_for_the_office(
    office, june, reader, index, reason
):
    url = f"/rounds/{june[0].pk}/{june[1][0].pk}/"
    assert "もう一度メーターを確認" in reader.post(url, {"index_0": index}).text
    assert reader.post(url, {"index_0": index, "sure": "1"}).status_code == 200
    assert counts() == (3, 0, 0, 0)
    reader.post(url, {"index_0": index, "sure": index})
    office.bill("06-10")
    assert office.holds() == {1: reason}


class TestOwnReadings:
    @pytest.fixture
    def customer(self, office, june, today):
        office.month("06-10", kind="absent")
        today("06-12")
        return office.customer(june[1][0])

    def test_once_accepted_it_replaces_the_estimate(self, office, customer, clerk):
        assert "指示数を知らせる" in customer.get("/").text
        for index in 1500, 1050:
            customer.post("/reading/", {"index_0": index})
        assert office.bills()[1] == (30, 7639)
        sent = SelfReading.objects.get()
        staff.do(clerk, "accept_self_reading", sent.pk)
        assert office.bills("end", "usage", "charge")[1] == ("06-10", 20, 5463)
        assert "すでに処理" in staff.refusal(clerk, "accept_self_reading", sent.pk)

    def test_when_declined_the_customer_is_told_why(self, office, customer, clerk):
        customer.post("/reading/", {"index_0": 5})
        staff.do(clerk, "decline_self_reading", SelfReading.objects.get().pk)
        assert "見本の理由" in customer.get("/reading/").text
        assert office.bills()[1] == (30, 7639)

    def test_it_can_fill_a_missing_reading(self, office, june, clerk, today):
        today("06-15")
        office.bill("06-15")
        office.customer(june[1][0]).post("/reading/", {"index_0": 1050})
        staff.do(clerk, "accept_self_reading", SelfReading.objects.get().pk)
        assert office.bills("end", "usage")[1] == ("06-15", 20)

    def test_it_is_not_taken_from_someone_who_was_read(self, office, june):
        office.month("06-10", 1050)
        page = office.customer(june[1][0]).post("/reading/", {"index_0": 1040})
        assert "必要はありません" in page.text
        assert not SelfReading.objects.exists()
