import pytest
from django.db.models import Sum
from django.urls import reverse
from django.utils import timezone

from billing.books.balances import movement
from billing.books.ledger import Entry
from billing.documents.letters import notices_pdf
from billing.notices.giving import to_print
from billing.notices.models import Notice
from contracts.editions import store_editions, stored_catalogue
from contracts.models import Retailer
from portal.logins.models import Access
from safety.duties.models import SafetySettings
from safety.incidents.models import Outage
from safety.quality.judging import judge
from safety.quality.models import GasSample
from safety.works import papers
from safety.works.models import Job, UnitPrice
from safety.works.waiting import overpaid
from tests.pdf import text_of
from tests.safety.conftest import last_said, pass_on
from tests.staff import do, refusal
from tests.terms import altered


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


def fresh(job):
    return Job.objects.get(pk=job.pk)


def contribution(job):
    return job.lines.get(kind="contribution").amount


def builders_job(officer, plan="tobu-fukushima-ibaraki", kilowatts="45", kpa=2):
    """45 kW wants a meter of 4, and 70 kW one of 6."""
    name = f"見本工務店{Job.objects.count()}"
    details = {"work": "new_supply", "description": "新築", "name": name, "address": "現場"}
    do(officer, "enter_works", plan=plan, post_address="本社", **details)
    job = Job.objects.latest("pk")
    do(officer, "size_meter", job.pk, kilowatts=kilowatts, kpa=kpa)
    return job


def ordered(officer, job, timing="before_completion"):
    do(officer, "send_estimate", job.pk, timing=timing)
    do(officer, "order_works", job.pk, amount=fresh(job).total)


def finished(officer, job):
    do(officer, "start_works", job.pk)
    do(officer, "record_tightness", job.pk, passed="on")
    do(officer, "hand_over", job.pk)


@pytest.fixture
def pages(monkeypatch):
    """What a job's PDF is drawn from."""
    monkeypatch.setattr(papers, "letters_pdf", list)
    return lambda job: papers.job_pdf(fresh(job), timezone.localdate())


def test_the_contribution_follows_the_meters_size(officer):
    job = builders_job(officer)
    do(officer, "share_main", job.pk, cost=500_000)
    # (500,000 − 246,800) × 1.1, and then (500,000 − 370,200) × 1.1
    assert fresh(job).total == 278_520
    do(officer, "size_meter", job.pk, kilowatts="70", kpa=2)
    assert fresh(job).total == 142_780


def test_miyazakis_contribution_follows_the_pressure(officer):
    job = builders_job(officer, "miyazaki-last-resort")
    do(officer, "share_main", job.pk, cost=500_000)
    assert contribution(job) == 500_000 - 166_400
    do(officer, "size_meter", job.pk, kilowatts="45", kpa=150)
    assert contribution(job) == 500_000 - 2 * 166_400


def test_a_contribution_with_no_main_on_record_never_goes_stale(officer):
    alone, joint = builders_job(officer), builders_job(officer)
    alone.lines.create(kind="contribution", working="500,000 − 0 − 246,800", amount=253_200)
    joint.lines.create(kind="contribution", working="500,000 − 0 − 493,600", amount=6400)
    do(officer, "size_meter", alone.pk, kilowatts="70", kpa=2)
    assert contribution(alone) == 129_800
    assert "算定し直して" in refusal(officer, "size_meter", joint.pk, kilowatts="70", kpa=2)


def test_a_shared_main_follows_each_applicant_and_takes_back_a_sent_estimate(officer, job):
    other = builders_job(officer)
    do(officer, "share_main", job.pk, cost=717_000, others=[other.pk])
    do(officer, "send_estimate", job.pk, timing="before_completion")
    do(officer, "size_meter", other.pk, kilowatts="70", kpa=2)
    assert (contribution(job), contribution(other), fresh(job).state) == (40_000, 60_000, "applied")
    assert "あらためてお見積り" in last_said(job.contract)
    do(officer, "end_works", other.pk, state="withdrawn")
    assert contribution(job) == 717_000 - 246_800


def test_works_that_have_started_keep_their_share_and_staff_see_what_to_settle(officer, job):
    other = builders_job(officer)
    do(officer, "share_main", job.pk, cost=717_000, others=[other.pk])
    ordered(officer, job)
    do(officer, "start_works", job.pk)
    do(officer, "size_meter", other.pk, kilowatts="70", kpa=2)
    assert (contribution(job), contribution(other)) == (111_700, 60_000)
    assert "40,000円" in officer.get(reverse("admin:safety_job_change", args=[job.pk])).text


def test_a_line_follows_its_unit_price_until_the_estimate_is_sent(officer, job):
    price = UnitPrice.objects.get()

    def set_price(yen):
        facts = {"name": "管", "retailer": price.retailer_id, "unit": "m", "material_yen": 1000}
        url = reverse("admin:safety_unitprice_change", args=[price.pk])
        assert officer.post(url, facts | {"yen": yen, "change_reason": "改定"}).status_code == 302
        return fresh(job).before_tax

    assert set_price(4000) == 42_000 - 10_500
    do(officer, "send_estimate", job.pk, timing="afterwards")
    assert set_price(5000) == 42_000 - 10_500
    do(officer, "revise_estimate", job.pk)
    assert fresh(job).before_tax == 52_500 - 10_500
    do(officer, "remove_line", job.pk, line=job.lines.get(kind="priced").pk)
    assert not job.lines.exists()


def test_works_bear_the_tax_rate_of_their_handover(office, officer, job):
    ordered(officer, job, "afterwards")
    dearer = ("percent = 10 }", "percent = 10 }, { since = 2026-05-16, percent = 12 }")
    own = ('id = "tobu-retail-2025-08"', 'id = "own"\nrevision = 2')
    store_editions({"own": altered(dearer, own, name="tobu-retail-2025-08")})
    office.daily("05-16")
    assert (fresh(job).total, "23,520円" in last_said(job.contract)) == (23_520, True)


def test_an_estimate_by_post_has_every_line_with_its_clause(officer, job):
    do(officer, "add_amount", job.pk, kind="fitting", what="整圧器", amount=5000)
    do(officer, "add_amount", job.pk, kind="repair", what="ガス栓", amount=1000)
    do(officer, "send_estimate", job.pk, timing="before_completion")
    assert to_print().get().contract == job.contract
    wanted = (
        "（14-1(3)）: 31,500円",
        "（14-1(12)）",
        "（14-1(4)～(11)）",
        "（14-1(13)）",
        "29,700円",
    )
    assert [each for each in wanted if each not in last_said(job.contract)] == []


def test_a_refusal_reaches_an_applicant_with_no_contract_or_mail(officer):
    job = builders_job(officer)
    do(officer, "end_works", job.pk, state="refused", reason="河川の区域のため")
    assert "河川の区域のため" in text_of(notices_pdf(to_print()))


def test_a_settlement_downwards_gives_a_return_invoice_and_the_first_invoice_stands(
    office, officer, collector, job, today, pages
):
    Retailer.objects.update(registration_number="T7000012050002")
    ordered(officer, job, "afterwards")
    finished(officer, job)
    do(collector, "pay_for_works", job.pk, amount=23_100, date="2026-05-15")
    today("05-20")
    do(officer, "settle_works", job.pk, kind="settlement", amount=-10_000)
    said = last_said(job.contract)
    wanted = "適格返還請求書", "T7000012050002", "2026年5月20日", "2026年5月15日", "15(7)"
    assert [each for each in wanted if each not in said] == []
    invoice, note = pages(job)
    assert (invoice["date"], invoice["facts"][-1][1]) == ("2026年5月15日", "23,100円")
    assert [value for label, value in note["facts"] if "10%" in label] == ["11,000円", "1,000円"]
    assert list(overpaid()) == [job]
    do(collector, "pay_back_works", job.pk, amount=11_000, date="2026-05-20")
    assert (list(overpaid()), office.books_are_true()) == ([], True)


def test_calling_off_paid_works_gives_a_return_invoice(office, officer, collector, job):
    Retailer.objects.update(registration_number="T7000012050002")
    ordered(officer, job)
    do(collector, "pay_for_works", job.pk, amount=23_100, date="2026-05-15")
    do(officer, "end_works", job.pk, state="withdrawn")
    said = last_said(job.contract)
    assert [each in said for each in ("適格返還請求書", "23,100円", "2,100円")] == [True] * 3
    assert job.customer.get(f"/works/{job.pk}.pdf").content.startswith(b"%PDF")
    assert (list(overpaid()), office.books_are_true()) == ([job], True)


def test_works_are_paid_for_by_the_day_before_handover(officer, collector, job, today):
    ordered(officer, job)
    do(officer, "start_works", job.pk)
    do(officer, "record_tightness", job.pk, passed="on")
    do(collector, "pay_for_works", job.pk, amount=23_100, date="2026-05-15")
    assert "2026年5月14日" in refusal(officer, "hand_over", job.pk)
    today("05-16")
    do(officer, "hand_over", job.pk)


def test_only_a_safety_replacement_that_is_paid_later_bears_interest(officer, job):
    ordered(officer, job, "afterwards")
    finished(officer, job)
    interest = {"kind": "interest", "amount": 500}
    assert refusal(officer, "settle_works", job.pk, **interest)
    Job.objects.update(work="replacement")
    do(officer, "settle_works", job.pk, **interest)
    assert (fresh(job).total, fresh(job).tax) == (23_600, 2100)


def test_small_works_on_taps_may_go_to_an_approved_contractor(officer, job):
    def is_offered():
        return "工事人" in job.customer.get(f"/works/{job.pk}/").text

    assert not is_offered()
    Job.objects.update(work="taps")
    assert is_offered()
    do(officer, "size_meter", job.pk, kilowatts="250", kpa=2)
    assert not is_offered()


def test_works_stay_their_applicants_after_a_name_change(office, officer, clerk, job):
    applicant = job.holder
    heir = pass_on(clerk, job.contract)
    do(officer, "send_estimate", job.pk, timing="afterwards")
    assert job.contract.notices.latest("pk").holder == applicant != heir
    assert job.customer.get(f"/works/{job.pk}.pdf").status_code == 200
    Access.objects.update(customer=heir.customer)
    assert job.customer.get(f"/works/{job.pk}/").status_code == 404


def test_cd_sends_its_customers_to_the_network_operator_and_charges_nothing(office, officer):
    contract = office.contract(plan="cde-pallet-a")
    SafetySettings.objects.create(
        retailer=contract.customer.retailer, emergency_phone="119", operator_phone="000-0123"
    )
    customer = office.customer(contract)
    do(officer, "enter_customers_works", contract.pk, work="taps", description="増設")
    job = contract.jobs.get()
    places = (
        last_said(contract),
        customer.get("/works/").text,
        customer.get(f"/works/{job.pk}/").text,
    )
    for words in "東京ガスネットワーク", "000-0123", "基本要綱33～38":
        assert [words in each for each in places] == [True] * 3
    assert "導管事業者" in refusal(officer, "send_estimate", job.pk, timing="before_start")
    assert officer.get(reverse("admin:safety_job_change", args=[job.pk])).status_code == 200


def test_a_sample_that_cannot_be_true_is_refused(office, officer):
    sample = {"plan": "shizuoka-general", "lowest_heat": 14, "lowest_kpa": 2, "highest_kpa": 2}
    sample |= {"gravity": "0.64", "methane": 100}
    assert "45 MJ" in refusal(officer, "enter_sample", month="2026-05", mean_heat=15, **sample)
    assert "まだ" in refusal(officer, "enter_sample", month="2062-05", mean_heat=45, **sample)
    assert not GasSample.objects.exists()


@pytest.mark.parametrize(
    ("plan", "lowest"),
    [
        ("shizuoka-general", "44"),
        ("tobu-akita", "44.3"),
        ("tobu-fukushima-ibaraki", "44"),
        ("miyazaki-last-resort", "43.9"),
        ("cde-pallet-a", "44"),
    ],
)
def test_each_area_has_its_own_lowest_heat_and_the_same_13a_ranges(officer, plan, lowest):
    sample = {"mean_heat": 46, "lowest_heat": lowest, "lowest_kpa": 1, "highest_kpa": "2.6"}
    do(officer, "enter_sample", plan=plan, month="2026-05", gravity="0.64", methane=100, **sample)
    stored = GasSample.objects.get()
    tests = judge(stored, stored_catalogue())
    assert [test.required for test in tests[1:]] == [
        *(f"{lowest}～", "1～2.5", "1～2.5", "52.7～57.8", "35～47", "13A")
    ]
    assert [test.passed for test in tests] == [True, True, True, False, True, True, True]
    page = officer.get(reverse("admin:safety_gassample_change", args=[stored.pk]))
    assert "kind=quality" in page.text


def test_payment_can_be_asked_for_in_full_before_the_start(officer, collector, job):
    ordered(officer, job, "before_start")
    do(collector, "pay_for_works", job.pk, amount=23_099, date="2026-05-15")
    assert "着工前" in refusal(officer, "start_works", job.pk)
    do(collector, "pay_for_works", job.pk, amount=1, date="2026-05-15")
    do(officer, "start_works", job.pk)
