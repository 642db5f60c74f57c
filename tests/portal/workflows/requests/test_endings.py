from datetime import date

import pytest
from django.core.management import CommandError

from billing.notices.paper import mailing_address
from contracts.models.requests import Request
from tests.office import point
from tests.portal.workflows.requests.conftest import mailed
from tests.staff import do, refusal


@pytest.fixture
def contract(desk, office):
    contract = office.contract(email="old@example.com")
    office.month("05-10", 1030)
    return contract


@pytest.mark.parametrize(("asked", "ends"), [("05-20", "05-20"), ("05-12", "05-15")])
def test_a_move_out_is_on_the_notified_day_or_the_day_that_late_notice_came(
    desk, office, contract, today, asked, ends
):
    customer = office.customer(contract)
    form = {
        "date": f"2026-{asked}",
        "postcode": "1000001",
        "address": "見本の転居先",
        "confirm": "",
    }
    customer.post("/requests/new/move_out/", form)
    today("05-20")
    request = desk.finish(desk.accept(Request.objects.get()), 1035)
    assert office.bills("end", "usage", "obligation_date")[-1] == (ends, 5, ends)
    assert mailing_address(request.contract) == ("1000001", "見本の転居先")
    assert "7,639円" in customer.get("/payments/").text


def test_the_deposit_settles_the_last_bills_and_the_rest_is_a_credit(
    desk, office, contract, collector, today
):
    today("04-11")
    do(collector, "ask_for_deposit", contract.pk, amount=20000)
    today("05-15")
    do(collector, "receive_deposit", contract.deposits.get().pk, amount=20000, date="2026-05-15")
    desk.finish(desk.accept(desk.enter("move_out", contract, date="2026-05-15")), 1031)
    # 5 days: 858 × 5 ÷ 30 = 143, + 232.49.
    assert office.balance() == 7639 + 375 - 20000
    assert office.books_are_true()


def test_one_tenant_leaves_and_the_next_arrives_on_the_same_day(desk, office, contract, today):
    leaving = desk.accept(desk.enter("move_out", contract, date="2026-05-20"))
    arriving = desk.accept(desk.take(supply_point=point()))
    assert "2026年5月20日" in refusal(desk.client, "withdraw_request", leaving.pk)
    today("05-20")
    desk.finish(leaving, 1040)
    assert "1040" in refusal(desk.client, "finish_request", arriving.pk, index_0=1039)
    desk.finish(arriving, 1040)
    office.month("06-10", 1047)
    assert office.bills("start", "end", "usage")[1:] == [
        ("05-11", "05-20", 10),
        ("05-20", "06-10", 7),
    ]


def test_a_move_out_can_be_moved_or_withdrawn_until_the_meter_is_read(desk, office, contract):
    request = desk.accept(desk.enter("move_out", contract, date="2026-05-20"))
    assert desk.step("reschedule_request", request, day="2026-05-25").contract.end_date.day == 25
    assert desk.step("withdraw_request", request).contract.end_date is None
    again = desk.finish(desk.accept(desk.enter("move_out", contract, date="2026-05-15")), 1031)
    assert "完了" in refusal(desk.client, "withdraw_request", again.pk)


def test_an_evident_departure_after_a_stop_ends_on_the_day_of_the_stop(
    desk, office, contract, today
):
    office.month("05-20", 1040, "stop")
    today("06-20")
    request = desk.accept(desk.enter("departure", contract, date="2026-06-20"))
    assert (request.state, request.effective_date) == ("done", date(2026, 5, 20))
    assert office.bills("end", "usage")[1:] == [("05-20", 10)]
    assert office.holds() == {}


def test_a_switch_away_by_file_ends_at_the_next_regular_reading(desk, office, contract):
    rows = [{"supply_point": point(), "received": "2026-05-14"}]
    for _ in range(2):
        office.load("switches", rows)
    assert Request.objects.get().effective_date == date(2026, 6, 10)
    with pytest.raises(CommandError):
        office.load("switches", [rows[0] | {"last_day": "2026-06-11"}])
    for _ in range(2):
        office.month("06-10", 1050)
    office.daily("06-11")
    office.bill("08-01")
    assert (office.last_bill().closes, office.holds()) == ("switch_out", {})
    assert Request.objects.get().state == "done"


def test_a_termination_is_told_in_writing_and_only_once_it_is_decided(desk, office, contract):
    customer = office.customer(contract)
    request = desk.enter("termination", contract, date="2026-06-30", note="導管の廃止")
    assert customer.get(f"/requests/{request.pk}/").status_code == 404
    desk.accept(request)
    assert "導管の廃止" in mailed()[-1]
    customer.post(f"/requests/{request.pk}/", {"withdraw": ""})
    assert Request.objects.get().state == "accepted"
    other = {"date": "2026-05-15", "note": "見本", "received_date": "2026-05-15"}
    assert "定めがありません" in refusal(
        desk.client, "enter_exclusion", office.contract(2).pk, **other
    )


def test_what_was_owed_at_the_end_is_still_owed_and_asked_for(desk, office, contract):
    desk.finish(desk.accept(desk.enter("move_out", contract, date="2026-05-15")), 1030)
    owed = office.balance()
    office.daily("06-17")
    assert office.balance() == owed >= 7639
    assert "reminder" in [kind for kind, *_ in office.notices()]


@pytest.fixture
def leaving(desk, contract):
    """A move-out is arranged for 30 September."""
    moved = {"postcode": "1000001", "address": "見本の転居先"}
    return desk.accept(desk.enter("move_out", contract, date="2026-09-30", **moved))


def test_a_switch_away_overtakes_a_move_out_that_is_months_ahead(office, contract, leaving):
    office.load("switches", [{"supply_point": point(), "received": "2026-05-15"}])
    office.month("06-10", 1060)
    contract.refresh_from_db()
    assert contract.end_date == date(2026, 6, 10)
    assert Request.objects.get(pk=leaving.pk).state == "withdrawn"
    assert not leaving.visits.open().exists()


def test_an_overtaken_ending_stands_again_when_the_other_is_withdrawn(desk, contract, leaving):
    page = desk.client.get(f"/admin/contracts/contract/{contract.pk}/change/")
    assert "enter-termination" in page.text
    sooner = desk.accept(desk.enter("termination", contract, date="2026-06-30", note="見本"))
    desk.step("withdraw_request", sooner)
    contract.refresh_from_db()
    assert (contract.end_date, contract.holder.forward_address) == (leaving.date, leaving.address)
    assert Request.objects.get(pk=leaving.pk).state == "accepted"
    assert "9月30日" in mailed()[-1]


def test_a_later_ending_overtakes_nothing(desk, contract, leaving):
    later = {"date": "2026-10-01", "note": "見本", "received_date": "2026-05-15"}
    assert "9月30日" in refusal(desk.client, "enter_termination", contract.pk, **later)


def test_an_overtaken_move_out_is_called_off_in_writing_with_its_address(office, contract, leaving):
    mailed()
    office.load("switches", [{"supply_point": point(), "received": "2026-05-15"}])
    assert contract.holders.get().forward_address == ""
    assert len(mailed()) == 2


def test_an_ending_is_not_moved_past_the_one_that_it_overtook(desk, contract, leaving):
    sooner = desk.accept(desk.enter("switch_out", contract))
    assert leaving.number in refusal(desk.client, "reschedule_request", sooner.pk, day="2026-10-10")


def test_a_termination_that_is_put_off_past_a_move_out_gives_way_to_it(desk, office):
    contract = office.contract()
    leaving = desk.accept(desk.enter("move_out", contract, date="2026-05-30"))
    desk.accept(desk.enter("termination", contract, date="2026-05-25", note="見本"))
    office.daily("05-26")
    contract.refresh_from_db()
    assert (contract.end_date, leaving.visits.open().count()) == (date(2026, 5, 30), 1)
