"""A switch happens on the day really read. Unless it is agreed, that is due on Wednesday 06-10."""

from datetime import date
from uuid import uuid4

import pytest
from django.core.management import CommandError
from django.utils import timezone

from billing.metering.rounds.progress import contracts_in
from contracts.models import Contract, District, Retailer
from contracts.models.requests import Request
from portal.logins.roles import FIELD
from portal.workflows.visits import DoorReport, report_visit
from safety.visits.checklists import checklist
from tests.office import make_user, point
from tests.portal.workflows.requests.conftest import mailed
from tests.staff import do, refusal

AKITA = {"offer": "tobu-akita:", "postcode": "0100951", "address": "秋田県秋田市山王0-1"}
MIYAZAKI = {
    "offer": "miyazaki-last-resort:",
    "postcode": "8800805",
    "address": "宮崎県宮崎市橘通東0-1",
}
# 30 m³ cost 6,209.40, and 静岡 prorates the 1,430 of a last period of up to 29 days.
LAST_BILLS = {"06-09": 7544, "06-10": 7591, "06-11": 7639}


@pytest.fixture
def contract(desk, office):
    contract = office.contract(email="old@example.com")
    office.month("05-12", 1030)
    return contract


def switch_file(office, **more):
    office.load("switches", [{"supply_point": point(), "received": "2026-05-14"} | more])


def is_over(office, contract, day, charge):
    office.daily("06-15")
    office.bill("08-01")
    contract.refresh_from_db()
    request, last_day = contract.requests.get(), date.fromisoformat(f"2026-{day}")
    assert (contract.end_date, request.effective_date, request.state) == (
        last_day,
        last_day,
        "done",
    )
    assert office.bills("end", "usage", "charge")[1:] == [(day, 30, charge)]
    assert (office.holds(), office.books_are_true()) == ({}, True)
    return True


def district(code="shizuoka"):
    return District.objects.create(
        retailer=Retailer.objects.get(code=code), name="見本", base_day=10
    )


def at_the_door(contract, index):
    visit = contract.visits.get()
    worker = make_user("worker@example.com", role=FIELD)
    report = DoorReport(
        uuid4(),
        "done",
        checklist=list(checklist(visit.purpose)),
        indexes={contract.first_meter.serial: index},
    )
    report_visit(visit, report, worker, timezone.localdate())
    return Contract.objects.get(pk=contract.pk)


@pytest.mark.parametrize("day", LAST_BILLS)
@pytest.mark.parametrize("kind", ["regular", "switch_out"])
def test_a_switch_away_ends_on_the_day_really_read(office, contract, day, kind):
    switch_file(office)
    for _ in range(2):
        office.month(day, 1060, kind)
        switch_file(office)
    assert is_over(office, contract, day, LAST_BILLS[day])


@pytest.mark.parametrize(
    ("day", "kind", "more"),
    [
        ("06-09", "regular", {"last_day": "2026-06-10"}),
        ("06-10", "regular", {}),
        ("06-11", "regular", {}),
        ("06-09", "switch_out", {}),
        ("06-10", "switch_out", {"received": "2026-06-12", "last_day": "2026-06-10"}),
    ],
)
def test_word_of_a_switch_can_come_after_its_reading(office, contract, today, day, kind, more):
    today("06-12")
    for _ in range(2):
        office.month(day, 1060, kind)
        switch_file(office, **more)
    assert is_over(office, contract, day, LAST_BILLS[day])


@pytest.mark.parametrize("file_first", [True, False])
def test_an_absence_at_a_switch_ends_the_contract_on_an_estimate(office, contract, file_first):
    if file_first:
        switch_file(office)
    for _ in range(2):
        office.month("06-10", kind="absent")
        switch_file(office)
    assert is_over(office, contract, "06-10", 7591)


def test_a_real_index_replaces_the_estimate_at_a_switch(office, contract, clerk, today):
    switch_file(office)
    today("06-20")
    office.month("06-10", kind="absent")
    last = contract.readings.get(kind="switch_out")
    do(clerk, "correct_reading", last.pk, date="2026-06-11", kind="switch_out", value=1060)
    office.read("06-10", kind="absent")
    assert is_over(office, contract, "06-11", 7639)


def test_a_switch_that_staff_enter_is_ended_by_a_reading_that_they_enter(
    desk, office, contract, today
):
    desk.accept(desk.enter("switch_out", contract))
    today("06-12")
    do(desk.client, "add_reading", contract.pk, date="2026-06-11", kind="regular", value=1060)
    assert is_over(office, contract, "06-11", 7639)


def test_the_regular_reading_before_an_agreed_day_does_not_end_the_contract(office, contract):
    switch_file(office, last_day="2026-06-16")
    office.month("06-10", 1060)
    office.month("06-17", 1065)
    assert office.bills("end", "usage")[1:] == [("06-10", 30), ("06-17", 5)]
    assert office.last_bill().closes == "switch_out"


def test_of_two_readings_in_one_file_the_switch_takes_the_one_that_is_marked(office, contract):
    switch_file(office)
    rows = [("2026-06-10", 1059, "regular"), ("2026-06-11", 1060, "switch_out")]
    for _ in range(2):
        office.load(
            "readings",
            [{"supply_point": point(), "date": d, "value": v, "kind": k} for d, v, k in rows],
        )
    assert is_over(office, contract, "06-11", 7639)


def test_notice_that_comes_after_an_early_reading_waits_for_the_next(office, contract, today):
    today("06-10")
    office.month("06-09", 1060)
    switch_file(office, received="2026-06-10")
    assert Request.objects.get().effective_date == date(2026, 7, 10)


def test_a_move_out_overrides_a_switch_that_was_arranged(office, contract):
    switch_file(office)
    office.month("06-01", 1060, "move_out")
    # 1,430 × 20 ÷ 30 + 6,209.40.
    assert is_over(office, contract, "06-01", 7162)


def test_the_round_reads_the_meters_that_switch_on_it(desk, office, contract):
    switch_file(office)
    arriving = desk.start(desk.take(opens="switch_in", date=""), district=contract.district_id)
    office.daily("06-01")
    round_ = contract.district.rounds.get(date="2026-06-10")
    assert {each.pk for each in contracts_in(round_)} == {contract.pk, arriving.contract_id}


@pytest.mark.parametrize(("day", "start"), [("06-09", "06-10"), ("06-11", "06-12")])
def test_a_switch_to_us_starts_after_the_day_really_read(desk, office, day, start):
    desk.start(desk.take(opens="switch_in", date=""), district=district().pk)
    for _ in range(2):
        office.read(day, 700, n=9)
    office.month("07-10", 730, n=9)
    assert office.bills("start", "charge", n=9) == [(start, 7639)]
    assert str(Request.objects.get().effective_date) == f"2026-{start}"


def test_an_absence_at_a_switch_to_us_waits_for_an_index(desk, office):
    desk.start(desk.take(opens="switch_in", date=""), district=district().pk)
    office.read("06-10", kind="absent", n=9)
    assert point(9) in office.stderr
    office.bill("06-25")
    assert office.holds() == {9: "missing_reading"}


@pytest.mark.parametrize(("day", "start"), [("06-09", "06-10"), ("06-11", "06-12")])
def test_one_reading_ends_one_retailers_contract_and_starts_the_others(
    desk, office, contract, day, start
):
    switch_file(office)
    request = desk.take(opens="switch_in", date="", supply_point=point(), **AKITA)
    desk.accept(request, district=district("tobu").pk, despite_doubts="on")
    for _ in range(2):
        office.read(day, 1060)
    office.month("07-10", 1070)
    assert office.bills("start", "end", "usage")[1:] == [("05-13", day, 30), (start, "07-10", 10)]


@pytest.mark.parametrize(
    ("place", "read", "start"),
    [({}, "05-20", "05-21"), (AKITA, "05-19", "05-20"), (MIYAZAKI, "05-19", "05-20")],
)
@pytest.mark.parametrize("path", ["file", "desk", "door"])
def test_each_retailer_reads_for_an_agreed_day_when_its_terms_say(
    desk, office, today, place, read, start, path
):
    request = desk.start(desk.take(opens="switch_in_agreed", **place), despite_doubts="on")
    assert "2026年5月20日" in mailed()[-1]
    assert str(request.contract.visits.get().date) == f"2026-{read}"
    today(f"05-{int(read[3:]) - 1}")
    assert refusal(desk.client, "finish_request", request.pk, index_0=700)
    today(read)
    if path == "file":
        office.read(read, 700, n=9)
    elif path == "desk":
        desk.finish(request, 700)
    else:
        at_the_door(request.contract, 700)
    office.month("06-19", 730, n=9)
    assert office.bills("start", "usage", n=9) == [(start, 30)]


def test_a_contract_that_is_brought_in_can_be_read_on_its_agreed_day(office):
    office.contract(opens="switch_in_agreed")
    office.month("04-11", 1000)
    office.month("05-12", 1030)
    assert office.bills() == [(30, 7639)]


@pytest.mark.parametrize("opens", ["switch_in_agreed", "no_contract"])
@pytest.mark.parametrize(
    ("plan", "is_read"), [("shizuoka-general", True), ("miyazaki-last-resort", False)]
)
def test_only_some_terms_skip_the_reading_just_after_a_switch(office, opens, plan, is_read):
    contract = office.contract(plan=plan, start_date="2026-06-08", opens=opens)
    office.daily("06-09")
    office.bill("06-25")
    assert office.holds() == ({1: "missing_reading"} if is_read else {})
    assert contracts_in(contract.district.rounds.get()).exists() == is_read


@pytest.mark.parametrize(("opens", "start"), [("move_in", "05-23"), ("switch_in_agreed", "05-24")])
def test_charges_start_from_the_visit_that_was_really_made(desk, office, today, opens, start):
    contract = desk.start(desk.take(opens=opens)).contract
    today("05-23")
    assert str(at_the_door(contract, 700).start_date) == f"2026-{start}"


def test_gas_that_flowed_with_no_contract_is_billed_from_the_last_contracts_index(desk, office):
    office.contract(start_date="2026-03-21")
    office.month("04-20", 1010, "switch_out")
    request = desk.take(opens="no_contract", date="2026-04-20", supply_point=point(), **MIYAZAKI)
    contract = at_the_door(desk.accept(request, despite_doubts="on").contract, 1040)
    assert (contract.start_value, contract.previous_usage) == (1010, 10)
    office.month("05-20", 1045)
    assert office.bills("start", "usage")[1:] == [("04-21", 35)]


def test_with_no_such_index_the_visit_starts_nothing_until_staff_enter_it(desk, office):
    request = desk.start(desk.take(opens="no_contract", date="2026-04-20"))
    at_the_door(request.contract, 1040)
    office.month("05-20", 1045, n=9)
    assert (office.holds(), "1040" in request.steps.last().reason) == ({9: "missing_reading"}, True)
    desk.finish(request, 1010)
    office.bill("05-20")
    assert office.bills("start", "usage", n=9) == [("04-21", 35)]


@pytest.mark.parametrize("later", [(1040, "regular"), (None, "absent"), (1040, "removed")])
def test_a_departure_after_a_stop_is_dated_back_past_readings_of_no_gas(
    desk, office, contract, today, later
):
    office.month("05-20", 1040, "stop")
    office.month("06-10", *later)
    today("06-20")
    request = desk.accept(desk.enter("departure", contract, date="2026-06-20"))
    assert (request.state, request.effective_date) == ("done", date(2026, 5, 20))
    office.month("06-10", *later)
    office.bill("08-01")
    assert (office.bills("end", "usage")[1:], office.holds()) == ([("05-20", 10)], {})
    assert office.command("audit", "--on", "2026-06-20") == []


def test_an_end_is_not_dated_back_past_gas_that_flowed(office, contract):
    office.month("05-20", 1040, "stop")
    office.month("06-10", 1041)
    with pytest.raises(CommandError):
        office.read("05-20", 1040, "move_out")
