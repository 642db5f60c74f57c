"""A stop, a termination and a deposit each have their whole ground checked as they happen."""

from datetime import date, datetime

import pytest
from django.core.management import CommandError

from billing.books.extras import add_charge
from billing.books.money.deposits import Deposit
from billing.books.open_items import Addition
from billing.collections.sent_notices import mark_sent
from billing.documents.letters import paragraphs
from billing.rating.timetable import next_resumption
from contracts.editions import stored_catalogue
from tests.office import point
from tests.portal.workflows.requests.conftest import PALLET
from tests.staff import refusal
from tests.stories.conftest import ONE_CUSTOMER, TO_THE_BANK, kinds, stage


def page_of(collector, record):
    return collector.get(f"/admin/billing/{record._meta.model_name}/{record.pk}/change/").text


def test_nobody_is_stopped_while_another_contract_holds_enough_of_their_money(
    story, office, collector
):
    home = story.billed(**ONE_CUSTOMER)
    office.contract(2, **ONE_CUSTOMER)
    story.warn()
    case = home.cases.get()
    office.pay("07-15", 7638, n=2)
    assert "本日、実施できます" in page_of(collector, case)
    story.do("approve_case", case)
    office.pay("07-18", 1, n=2)
    assert "本日は実施できません" in page_of(collector, case)
    assert "7,639円をお預かり" in page_of(collector, case)
    assert "7,639円をお預かり" in refusal(collector, "carry_out", case.pk, index_0=1050)


def test_nor_while_a_refund_of_theirs_has_yet_to_leave(story, office, collector):
    home, shop = story.billed(**ONE_CUSTOMER), office.contract(2, **ONE_CUSTOMER)
    story.warn()
    office.pay("07-15", 10_000, n=2)
    story.do("bank_refund", shop, amount=10_000, **TO_THE_BANK)
    assert "10,000円をお預かり" in refusal(collector, "approve_case", home.cases.get().pk)


@pytest.mark.parametrize("written_off", ["07-05", "07-18"])
@pytest.mark.parametrize("paid", [7600, 7639])
def test_a_small_write_off_does_not_keep_supply_stopped(story, office, written_off, paid):
    contract = story.billed()
    story.warn()
    if written_off < "07-18":
        story.today(written_off)
        story.do("write_off", contract, amount=39)
        story.today("07-18")
    story.stop(contract)
    if written_off == "07-18":
        story.do("write_off", contract, amount=39)
    story.today("07-19")
    office.pay("07-19", paid)
    assert stage(contract) == "resuming"


def test_nobody_is_terminated_owing_nothing(story, office):
    contract = story.billed()
    story.warn()
    story.stop(contract)
    story.do("write_off", contract, amount=office.balance())
    office.daily("08-17", "08-28")
    assert "termination_notice_1" not in kinds(office)


def test_an_order_to_resume_that_staff_gave_stands(story, office):
    contract = story.billed()
    story.warn()
    case = story.stop(contract)
    story.do("instalments", contract, count=3, first="2026-07-19")
    story.do("withdraw_case", case)
    story.today("07-19")
    office.pay("07-19", 4000)
    assert stage(contract) == "resuming"


@pytest.fixture
def secured(story, office):
    """With a deposit of 20,000 yen, asked for before supply began."""
    contract = office.contract(email="sample@example.com")
    story.today("04-11")
    story.do("ask_for_deposit", contract, amount=20_000, usage=30)
    story.do("receive_deposit", contract.deposits.get(), amount=20_000, date="2026-04-11")
    office.month("05-12", 1030)
    story.today("05-15")
    return contract


def test_the_deposit_waits_for_a_debit_that_is_out(story, office, desk, collector, secured):
    story.mandate()
    request, deposit = story.write("05-27", "05-15"), secured.deposits.get()
    story.today("05-17")
    desk.finish(desk.accept(desk.enter("move_out", secured, date="2026-05-17")), 1031)
    office.daily("05-18")
    assert "結果を待っています" in refusal(collector, "return_deposit", deposit.pk)
    assert "結果を待っています" in page_of(collector, deposit)
    story.post(request, "05-27")
    office.daily("05-28")
    # The last five days: 858 × 5 ÷ 30 + 232.49 = 375.
    assert (secured.refunds.get().amount, office.balance()) == (20_000 - 375, 0)


def test_the_deposit_waits_for_the_real_last_bill(story, office, secured):
    office.month("05-20", 1035, "stop")
    office.month("05-30", 1035, "resume")
    office.month("06-20", 900, "move_out")
    office.daily("06-21")
    assert (office.holds(), secured.deposits.get().held) == ({1: "falling_index"}, 20_000)


@pytest.fixture
def leaving(story, desk):
    contract = story.billed()
    desk.accept(desk.enter("move_out", contract, date="2026-11-10"))
    return contract


def test_a_last_day_that_is_months_away_does_not_hold_off_a_stop(story, office, leaving):
    story.warn()
    story.stop(leaving)
    assert (kinds(office)[-2:], stage(leaving)) == (["stop_notice_1", "stop_notice_2"], "stopped")


def test_nor_a_misuse_case_or_a_meter_test(story, office, leaving):
    story.do("open_case", leaving, ground="misuse")
    office.customer(leaving).post("/safety/test/", {"subject": "meter", "confirm": ""})
    assert (leaving.cases.count(), leaving.tests.count()) == (1, 1)


def test_a_termination_comes_before_a_last_day_that_was_arranged(story, office, desk):
    contract = story.billed(plan="cde-pallet-a", **PALLET)
    request = desk.accept(desk.enter("move_out", contract, date="2026-11-10"))
    for day in "07-04", "07-10", "07-20":
        office.daily(day)
    story.today("07-26")
    story.stop(contract)
    office.daily("07-27")
    for record in request, contract:
        record.refresh_from_db()
    assert (str(contract.end_date), request.state) == ("2026-07-26", "done")
    assert request.effective_date == contract.end_date


@pytest.mark.parametrize(("paid", "may_ask"), [("06-11", False), ("06-12", True), (None, True)])
def test_only_a_customer_who_has_been_late_is_asked_for_a_deposit(
    story, office, collector, paid, may_ask
):
    contract = story.billed()
    story.today("06-15")
    if paid:
        office.pay(paid, 7639)
    if may_ask:
        story.do("ask_for_deposit", contract, amount=10_000)
    else:
        assert "支払期限を過ぎた" in refusal(
            collector, "ask_for_deposit", contract.pk, amount=10_000
        )
    assert contract.deposits.exists() is may_ask


@pytest.mark.parametrize("paid", [7639, 1000])
def test_an_earlier_holders_lateness_is_no_ground_for_a_deposit(story, office, collector, paid):
    contract = story.billed()
    office.pay("06-20", paid)
    story.today("06-25")
    story.change_name(contract)
    assert refusal(collector, "ask_for_deposit", contract.pk, amount=10_000, usage=30)


@pytest.fixture
def applicant(story, desk):
    request = desk.take()
    desk.step("ask_applicant", request, amount=10_000, usage=30)
    story.do("applicant_paid", request, day="2026-05-15")
    return desk.start(request)


def test_a_second_deposit_for_one_application_is_refused(office, collector, applicant):
    assert "保証金" in refusal(
        collector, "ask_for_deposit", applicant.contract_id, amount=5000, usage=30
    )
    with pytest.raises(CommandError):
        office.load(
            "balances",
            [{"supply_point": point(9), "kind": "deposit", "date": "2026-05-15", "amount": 5000}],
        )
    assert not Deposit.objects.exists()


def test_two_that_are_already_stored_become_one_and_stop_nobodys_day(story, office, applicant):
    applicant.contract.deposits.create(
        amount=5000, asked_date=applicant.received_date, reason="見本"
    )
    office.read("05-20", 0, n=9)
    office.daily("05-20")
    assert (Deposit.objects.get().held, Deposit.objects.get().lacking) == (10_000, 0)


def _chase_the_home(story, office, **customer):
    facts = ONE_CUSTOMER | customer
    shop, home = story.billed(**facts), office.contract(2, **facts)
    story.today("07-02")
    story.do("open_case", home, ground="other_contract", debtor=shop.pk)
    office.daily("07-02")
    return home


def _words_of_the_demand(home):
    return " ".join(paragraphs(home.notices.get(withdrawn=False), stored_catalogue()))


def test_the_demand_for_another_contracts_debt_states_its_deadline(story, office):
    home = _chase_the_home(story, office)
    assert "2026年7月7日までに" in _words_of_the_demand(home)
    office.daily("07-07")
    assert kinds(office, 2) == ["reminder"]
    office.daily("07-08")
    assert kinds(office, 2) == ["reminder", "stop_notice_1"]


def test_a_demand_that_is_posted_after_a_bounce_allows_as_long_as_any_letter(story, office):
    home = _chase_the_home(story, office)
    story.do("mail_bounced", home.notices.get().message, is_dead="")
    office.daily("07-02")
    assert "2026年7月13日までに" in _words_of_the_demand(home)


def test_a_posted_demand_allows_longer_and_nothing_comes_before_its_deadline(story, office):
    home = _chase_the_home(story, office, email="")
    # The tenth day is a Sunday.
    assert "2026年7月13日までに" in _words_of_the_demand(home)
    mark_sent(home.notices.all(), date(2026, 7, 2))
    office.daily("07-13")
    assert home.notices.count() == 1
    office.daily("07-14")
    assert home.notices.latest("pk").kind == "stop_notice_1"


@pytest.mark.parametrize("fault", ["unposted", "posted late", "no deadline"])
def test_a_demand_that_gives_no_time_is_written_again(story, office, fault):
    home = _chase_the_home(story, office, email="")
    if fault == "posted late":
        mark_sent(home.notices.all(), date(2026, 7, 13))
    if fault == "no deadline":
        home.notices.update(detail="", sent_date=date(2026, 7, 2))
    office.daily("07-21")
    assert "2026年7月31日までに" in _words_of_the_demand(home)


def test_another_contracts_fee_is_no_ground(story, office, collector):
    shop, home = story.billed(**ONE_CUSTOMER), office.contract(2, **ONE_CUSTOMER)
    office.pay("05-12", 7639)
    add_charge(shop.pk, Addition.Kind.TEST_FEE, "", 5500, date(2026, 5, 13))
    office.bill("05-13")
    story.today("08-01")
    assert office.balance() == 5500
    assert refusal(collector, "open_case", home.pk, ground="other_contract", debtor=shop.pk)


def test_an_unpaid_fee_is_a_ground_on_its_own_contract(story, office):
    contract = story.billed()
    office.pay("05-12", 7639)
    add_charge(contract.pk, Addition.Kind.TEST_FEE, "", 5500, date(2026, 5, 13))
    office.bill("05-13")
    for on in "06-15", "07-03":
        office.daily(on)
    assert kinds(office) == ["reminder", "stop_notice_1"]


@pytest.mark.parametrize(
    ("plan", "paid", "resumed"),
    [
        ("shizuoka-general", "07-17T17:15", "07-17T17:15"),
        ("shizuoka-general", "07-18T17:15", "07-19T09:00"),
        ("tobu-akita", "07-17T17:15", "07-21T08:30"),
        ("miyazaki-last-resort", "07-17T17:15", "07-18T09:00"),
        ("cde-pallet-a", "07-18T22:00", "07-18T22:00"),
    ],
)
def test_supply_is_resumed_in_each_retailers_hours(office, plan, paid, resumed):
    """07-17 is a Friday, and the Monday after it a holiday."""
    moment, expected = (datetime.fromisoformat(f"2026-{each}+09:00") for each in (paid, resumed))
    assert next_resumption(moment, stored_catalogue().newest(plan)) == expected


def test_a_stop_for_misuse_lasts_until_staff_say_that_it_is_put_right(story, office, owing):
    story.today("05-20")
    story.do("open_case", owing, ground="misuse")
    for on in "05-20", "05-30":
        office.daily(on)
    story.today("06-05")
    case = story.stop(owing)
    office.pay("06-05", office.balance())
    assert stage(owing) == "stopped"
    story.do("withdraw_case", case)
    assert stage(owing) == "resuming"
