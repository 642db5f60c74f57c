import pytest
from django.db.models import Sum

from billing.collections.models import Notice
from billing.ledger.balances import movement
from billing.ledger.models import Entry
from contracts.editions import stored_catalogue
from safety.incidents.models import Outage
from safety.quality.judging import judge
from safety.quality.models import GasSample
from safety.works.models import Job, UnitPrice
from tests.staff import do, refusal


@pytest.fixture
def job(office, officer):
    contract = office.contract(plan="tobu-fukushima-ibaraki")
    customer = office.customer(contract)
    customer.post("/works/", {"work": "new_supply", "description": "<b>離れ</b>", "confirm": ""})
    job = contract.jobs.get()
    job.customer = customer
    do(officer, "size_meter", job.pk, kilowatts="１０ 35", kpa=2)
    price = UnitPrice.objects.create(
        retailer=job.retailer, name="管", unit="m", yen=3000, material_yen=1000
    )
    do(officer, "add_priced", job.pk, price=price.pk, quantity="10.5", supplied="on")
    return job


def test_works_from_the_estimate_to_their_settlement(office, officer, collector, job, today):
    # 45 kW is 3.6 m³ an hour, so a meter of 4 and an allowance of 246,800.
    do(officer, "share_main", job.pk, cost=400_000, salvage=3200)
    assert "使えません" in refusal(officer, "send_estimate", job.pk, timing="afterwards")
    do(officer, "send_estimate", job.pk, timing="instalments")
    # (31,500 − 10,500 + 150,000) × 1.1
    assert "188,100円で注文する" in job.customer.get(f"/works/{job.pk}/").text
    assert job.customer.get(f"/works/{job.pk}.pdf").content.startswith(b"%PDF")
    job.customer.post(f"/works/{job.pk}/", {"total": 188_100})

    assert "着工前" in refusal(officer, "start_works", job.pk)
    do(collector, "pay_for_works", job.pk, amount=88_100, date="2026-05-15")
    do(officer, "start_works", job.pk)
    do(officer, "record_tightness", job.pk)
    assert "施工中" in refusal(officer, "hand_over", job.pk)
    do(officer, "record_tightness", job.pk, passed="on")
    assert "全額" in refusal(officer, "hand_over", job.pk)
    do(collector, "pay_for_works", job.pk, amount=100_000, date="2026-05-15")
    do(officer, "hand_over", job.pk)
    do(officer, "settle_works", job.pk, kind="settlement", amount=-1000)
    assert job.owed == -1100
    do(collector, "pay_back_works", job.pk, amount=1100, date="2026-05-15")
    assert Entry.objects.aggregate(yen=Sum(movement("works")))["yen"] == -170_000
    assert (office.balance(), office.books_are_true()) == (0, True)


def test_several_applicants_share_a_main_by_their_meters(officer, job):
    details = {"work": "new_supply", "description": "新築", "name": "見本", "address": "隣"}
    do(officer, "enter_works", plan=job.plan, **details)
    other = Job.objects.latest("pk")
    do(officer, "size_meter", other.pk, kilowatts="70", kpa=2)
    do(officer, "share_main", job.pk, cost=717_000, others=[other.pk])
    assert [each.lines.get(kind="contribution").amount for each in (job, other)] == [40_000, 60_000]


def test_an_estate_earns_an_allowance_for_each_expected_user(officer, job):
    assert "使用予定者数" in refusal(officer, "share_main", job.pk, cost=10**6, lots=4, meters="4")
    do(officer, "share_main", job.pk, cost=10**6, lots=4, meters="4 4")
    assert job.lines.get(kind="contribution").amount == 10**6 - 3 * 246_800


def test_an_outage_tells_the_area_and_prorates_its_bills(office, officer, client, today):
    today("04-18")
    contract, _outside = (
        office.contract(email="a@example.com"),
        office.contract(2, postcode="1000001"),
    )
    area = {"retailer": contract.customer.retailer_id, "postcodes": "420"}
    do(officer, "announce_outage", day="2026-04-20", expected="終日", **area)
    assert "終日" in client.get("/emergency/").text
    today("04-25")
    do(officer, "begin_outage", Outage.objects.get().pk, day="2026-04-20")
    do(officer, "restore_supply", Outage.objects.get().pk, day="2026-04-25")
    office.month("05-12", 1030)
    # 1,430 × 25 ÷ 30 + 206.98 × 30
    assert office.bills() == [(30, 7401)]
    assert list(Notice.objects.values_list("contract", flat=True)) == [contract.pk] * 3


def test_a_low_month_fails_its_check_and_reduces_the_bills(office, officer):
    office.contract()
    office.month("05-12", 1030)
    measured = {
        "mean_heat": 43,
        "lowest_heat": 42,
        "lowest_kpa": 2,
        "highest_kpa": 2,
        "gravity": "0.64",
        "methane": 100,
    }
    do(officer, "enter_sample", plan="shizuoka-general", month="2026-05", **measured)
    # 7,639 − 6,209.40 × 2 ÷ 45
    assert office.bills() == [(30, 7363)]
    verdicts = [test.passed for test in judge(GasSample.objects.get(), stored_catalogue())]
    assert verdicts == [False, False, True, True, True, True, True]


def test_the_emergency_number_needs_no_login_and_every_page_leads_to_it(home, client):
    assert 'href="tel:000-0119"' in client.get("/emergency/").text
    assert 'href="/emergency/"' in client.get("/accounts/login/").text
