from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.models import Contract, District, Retailer
from contracts.models.requests import Request
from contracts.requests.starts import Site
from core.problems import Problem
from core.reasons import Why
from portal.workflows.requests.deciding import accept
from tests.office import point
from tests.pdf import text_of
from tests.portal.workflows.requests.conftest import link_in, mailed
from tests.staff import do, refusal

HERE = {"postcode": "4200853", "address": "静岡県静岡市葵区追手町0-1"}
NEW_PLACE = {"supply_point": point(9), "meter": "M9"}
AKITA = {"offer": "tobu-akita:", "postcode": "0100951", "address": "秋田県秋田市山王0-1"}


def district(code, day=10):
    return District.objects.create(
        retailer=Retailer.objects.get(code=code), name="区", base_day=day
    )


def test_accepting_makes_the_contract_and_the_opening_starts_it(desk, office, today):
    bank = {"bank": "0001", "branch": "001", "account_type": "1", "number": "1", "holder": "ミホン"}
    request = desk.start(desk.take(payment="debit", **bank))
    assert (request.state, request.bank_account) == ("accepted", None)
    assert request.contract.methods.get().status == "pending"
    assert point(9) in text_of(request.documents.get(kind="after").content)
    assert request.customer.number in mailed()[-1]
    assert "2026年5月20日" in refusal(desk.client, "finish_request", request.pk, index_0=500)
    today("05-20")
    assert desk.finish(request, 500).state == "done"
    office.month("06-10", 510, n=9)
    # 22 days: 10 m³ is 13.6 in a month, so 902 × 22 ÷ 30 = 661.46, + 228.09 × 10.
    assert office.bills("start", "usage", "charge", n=9) == [("05-20", 10, 2942)]
    assert [(s.state, s.by.email) for s in request.steps.all()] == [
        (state, "clerk@example.com") for state in ("waiting", "accepted", "done")
    ]


def test_a_contract_that_was_never_opened_is_held_and_not_billed(desk, office):
    desk.start(desk.take())
    office.month("06-10", 510, n=9)
    assert (office.bills(n=9), office.holds()) == ([], {9: "missing_reading"})


def test_a_switch_starts_the_day_after_the_next_regular_reading(desk, office):
    request = desk.start(desk.take(opens="switch_in", date=""), district=district("shizuoka").pk)
    assert request.effective_date == date(2026, 6, 11)
    office.read("06-10", 700, n=9)
    office.daily("06-11")
    office.month("07-10", 730, n=9)
    assert office.bills(n=9) == [(30, 7639)]
    assert Request.objects.get().state == "done"


def test_a_switch_on_an_agreed_day_brings_its_reading_fee_on_the_first_bill(desk, office, today):
    Retailer.objects.update(reading_fee=1100)
    request = desk.start(desk.take(opens="switch_in_agreed", **AKITA), despite_doubts="on")
    today("05-19")
    desk.finish(request, 0)
    office.month("06-19", 10, n=9)
    ((charge, total),) = office.bills("charge", "total", n=9)
    assert total - charge == 1100


def test_gas_that_flowed_with_no_contract_is_ours_from_the_day_after_the_cause(desk):
    request = desk.start(desk.take(opens="no_contract", date="2026-05-01"))
    assert request.contract.start_date == date(2026, 5, 2)


def test_a_doubt_needs_a_person_and_an_occupied_place_cannot_be_accepted(desk, office):
    vague = desk.take(address="静岡県静岡市葵区北沼上1")
    assert "地図" in refusal(desk.client, "accept_request", vague.pk, **NEW_PLACE)
    assert desk.start(vague, despite_doubts="on").state == "accepted"
    office.contract(**HERE)
    taken = desk.take()
    assert "終了日" in refusal(desk.client, "accept_request", taken.pk, despite_doubts="on")
    assert Contract.objects.count() == 2


def test_arrears_on_a_past_contract_are_shown_and_a_refusal_sends_its_reason(desk, office, today):
    office.contract(phone="0540000000")
    office.month("05-10", 1030, "move_out")
    today("07-01")
    request = desk.take(date="2026-07-05")
    assert "7,639円" in desk.client.get(f"/admin/contracts/request/{request.pk}/change/").text
    desk.step("refuse_request", request, reason="未払いの料金があるため")
    assert "未払いの料金があるため" in mailed()[-1]
    assert "お断り" in refusal(desk.client, "accept_request", request.pk, **NEW_PLACE)


def test_an_applicants_deposit_is_capped_awaited_and_paid_back(desk, office, collector):
    request = desk.take()
    asked = {"usage": 30, "amount": 3 * 7639}
    assert "22917" in refusal(desk.client, "ask_applicant", request.pk, usage=30, amount=22918)
    desk.step("ask_applicant", request, **asked)
    assert "22,917円" in refusal(desk.client, "accept_request", request.pk, **NEW_PLACE)
    do(collector, "applicant_paid", request.pk, day="2026-05-15")
    desk.step("withdraw_request", desk.start(request))
    assert not Contract.objects.exists()
    do(collector, "applicant_paid_back", request.pk)
    assert refusal(collector, "applicant_paid_back", request.pk)
    assert [(r["debit"], r["amount"]) for r in office.command("export", "journal")] == [
        ("cash", "22917"),
        ("applicants_deposits", "22917"),
    ]
    assert office.books_are_true()


@pytest.mark.parametrize(("day", "state"), [("05-22", "cooled_off"), ("05-23", "accepted")])
def test_cooling_off_lasts_eight_days_counting_the_first(desk, client, today, day, state):
    request = desk.start(desk.take(channel="door_sale", date="2026-06-01"))
    assert "クーリング・オフ" in text_of(request.documents.last().content)
    link = link_in(mailed()[-1])
    today(day)
    client.post(link, {"cool_off": ""})
    assert Request.objects.get().state == state
    assert Contract.objects.exists() == (state == "accepted")


@pytest.mark.parametrize(
    "changes",
    [
        {"channel": "office"},
        {"channel": "door_sale", "for_business": "on"},
        {"channel": "phone_sale", "offer": "miyazaki-last-resort:"},
    ],
)
def test_other_sales_have_no_cooling_off(desk, changes):
    assert "訪問販売" in refusal(desk.client, "cool_off", desk.take(**changes).pk, day="2026-05-15")


def test_gas_supplied_before_cooling_off_is_free(desk, office, today):
    request = desk.finish(desk.start(desk.take(channel="phone_sale", date="2026-05-15")), 100)
    today("05-20")
    desk.step("cool_off", request, day="2026-05-20")
    desk.finish(Request.objects.get(kind="move_out"), 108)
    assert office.bills("usage", "total", n=9) == [(8, 0)]
    assert (
        desk.client.get(f"/admin/billing/bill/{office.last_bill(9).pk}/change/").status_code == 200
    )
    assert office.books_are_true()


def test_the_queue_answers_in_a_fixed_number_of_queries(desk, office):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert desk.client.get("/admin/contracts/request/").status_code == 200
        return len(made)

    def add(n):
        desk.enter("move_out", office.contract(n), date="2026-05-30")
        desk.take(name=f"見本 {n}", supply_point=point(n))

    add(1)
    few = queries()
    for n in 2, 3, 4:
        add(n)
    assert queries() == few


def test_two_staff_accepting_rival_applications_make_one_contract(committed, desk):
    rivals = desk.take(), desk.take(name="別の 見本", date="2026-05-25")
    both = Barrier(2)

    def decide(request):
        both.wait()
        try:
            return accept(
                request, date(2026, 5, 15), Why("確認済み"), site=Site(point(9), "M9")
            ).state
        except Problem:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(decide, rivals)) == ["accepted", "refused"]
    assert Contract.objects.count() == 1
    assert Request.objects.filter(state="waiting").count() == 1
