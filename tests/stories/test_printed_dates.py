"""Late amounts, reminders and stops count from a standing bill's dates, never from our delay."""

from datetime import date

import pypdfium2
import pytest
import zxingcpp
from django.core.management import CommandError

from billing.payments.stores.slips import slip_for
from core.models import Message
from tests.cards import save_card
from tests.pdf import text_of
from tests.portal.workflows.requests.conftest import mailed
from tests.staff import do, refusal
from tests.stories.conftest import MIYAZAKI, kinds, late_amounts, stage


def barcodes_in(pdf):
    pages = (page.render(scale=300 / 72).to_pil() for page in pypdfium2.PdfDocument(bytes(pdf)))
    return [code.bytes.decode() for page in pages for code in zxingcpp.read_barcodes(page)]


@pytest.mark.parametrize(("paid", "is_late"), [("06-10", False), ("06-15", False), ("06-16", True)])
def test_what_is_unpaid_at_a_correction_takes_the_new_bills_dates(story, office, paid, is_late):
    contract = story.billed(plan=MIYAZAKI)
    story.today("05-25")
    story.correct(contract, "05-12", 1031)
    bill = office.last_bill()
    assert bill.early_date == date(2026, 6, 15)
    office.pay(paid, bill.total)
    assert late_amounts(contract) == [bill.charge * 103 // 100 - bill.charge] * is_late


def test_a_surcharge_that_had_arisen_before_the_correction_stands(story, office):
    contract = story.billed(plan=MIYAZAKI)
    office.pay("06-05", 10_270)
    story.today("06-10")
    story.correct(contract, "05-12", 1031)
    office.pay("06-11", office.balance())
    assert late_amounts(contract) == [308]


def test_a_raised_bill_puts_off_every_step_to_its_own_dates(story, office, collector):
    contract = story.billed()
    story.warn()
    story.today("07-15")
    story.correct(contract, "05-12", 1031)
    story.today("07-18")
    assert refusal(collector, "approve_case", contract.cases.get().pk)
    for day in "07-18", "08-14", "08-15":
        office.daily(day)
    assert office.bills("due_date") == [("08-14",)]
    assert office.notices()[3:] == [("reminder", "08-15", "")]


def test_a_stop_is_lifted_when_its_only_bill_is_no_longer_due(story):
    contract = story.billed()
    story.warn()
    story.stop(contract)
    story.correct(contract, "05-12", 1031)
    assert stage(contract) == "resuming"


@pytest.mark.parametrize(
    ("issued", "due"), [("05-19", "06-11"), ("05-20", "06-19"), ("07-06", "08-05")]
)
def test_a_bill_issued_over_seven_days_late_counts_from_its_issue(story, office, issued, due):
    contract = office.contract()
    office.read("05-12", 1030)
    office.bill(issued)
    assert office.bills("obligation_date", "due_date") == [("05-12", due)]
    pdf = office.customer(contract).get(f"/bills/{office.last_bill().number}.pdf").content
    assert ("ご請求が遅くなり" in text_of(pdf)) is (issued != "05-19")


@pytest.mark.parametrize("is_paid", [True, False])
def test_our_late_bill_brings_no_interest_and_no_early_step(story, office, is_paid):
    contract = office.contract(email="sample@example.com")
    office.read("05-12", 1030)
    office.bill("07-06")
    if is_paid:
        office.pay("07-06", 7639)
    for day in "07-06", "07-12", "08-05", "08-06", "08-25", "08-26":
        office.daily(day)
    # Day 50 from 6 July is 25 August.
    steps = [("reminder", "08-06", ""), ("stop_notice_1", "08-26", "09-11")]
    assert (late_amounts(contract), office.notices()) == ([], [] if is_paid else steps)


def test_lowering_a_late_bill_does_not_bring_its_dates_forward(story, office):
    contract = office.contract()
    office.read("05-12", 1030)
    office.bill("07-06")
    story.today("07-10")
    story.correct(contract, "05-12", 1029)
    assert office.bills("due_date") == [("08-05",)]


@pytest.mark.parametrize("slip_paid", ["06-29", "07-10"])
def test_a_first_debit_on_our_day_costs_nothing_whatever_became_of_an_older_bill(
    story, office, slip_paid
):
    contract = story.billed(plan=MIYAZAKI)
    story.mandate()
    story.debit("05-27", "05-20", failing=[contract])
    office.month("06-10", 1060)
    request = story.write("07-06", "06-26")
    if slip_paid < "07-06":
        office.pay(slip_paid, 10_270)
    story.post(request, "07-06")
    if slip_paid > "07-06":
        office.pay(slip_paid, 10_270)
    assert [(str(a.period_end), a.amount) for a in contract.additions.all()] == [
        ("2026-05-12", 308)
    ]


def test_a_failed_bill_can_be_paid_by_slip_while_the_next_is_with_the_bank(story, office):
    contract = story.billed(plan=MIYAZAKI)
    may = office.last_bill()
    story.mandate()
    story.take_slips(contract)
    story.debit("05-27", "05-20", failing=[contract])
    office.month("06-10", 1060)
    story.write("07-06", "06-26")
    slips = [slip_for(bill, date(2026, 6, 29)) for bill in (may, office.last_bill())]
    assert [slip and slip.amount for slip in slips] == [10_270, None]


def test_nobody_is_chased_for_a_debit_that_we_never_asked_for(story, office):
    contract = story.billed()
    story.mandate()
    story.warn()
    assert (office.notices(), contract.cases.count()) == ([], 0)
    assert "過ぎて" not in office.customer(contract).get("/").text
    office.pay("07-18", 7639)
    assert late_amounts(contract) == []


def test_nobody_is_chased_for_a_bill_whose_mail_was_given_up(story, office):
    contract = story.billed()
    Message.objects.update(next_attempt_at=None)
    story.warn()
    office.pay("07-18", 7639)
    assert (office.notices(), late_amounts(contract)) == ([], [])


def test_a_bill_whose_debit_failed_still_goes_by_slip_once_it_is_reissued(story, office):
    contract = story.billed(plan=MIYAZAKI)
    story.mandate()
    story.debit("05-27", "05-20", failing=[contract])
    story.today("05-28")
    for index in 1031, 1032:
        story.correct(contract, "05-12", index)
        with pytest.raises(CommandError, match="nothing to put"):
            story.write("06-05", "05-28")


@pytest.mark.parametrize(("kind", "is_last"), [("move_out", True), ("regular", False)])
def test_a_sum_too_small_for_the_card_gets_a_slip_or_waits_unchased(
    story, office, api, kind, is_last
):
    contract = story.billed()
    story.take_slips(contract)
    customer = office.customer(contract)
    save_card(api, customer)
    office.pay("05-14", 7639 + 5463 - 26)
    office.month("06-11", 1050, kind)
    story.today("06-11")
    found = barcodes_in(customer.get(f"/bills/{office.last_bill().number}.pdf").content)
    assert [int(code[37:43]) for code in found] == [26] * is_last
    office.daily("07-14")
    assert kinds(office) == ["reminder"] * is_last


@pytest.mark.parametrize("printed", ["06-12", "12-01"])
def test_a_paper_demand_carries_a_slip_that_stores_take_that_day(story, office, collector, printed):
    contract = story.billed(email="")
    story.mandate()
    story.take_slips(contract)
    story.debit("05-27", "05-20", failing=[contract])
    office.daily(printed)
    story.today(printed)
    codes = barcodes_in(collector.post("/admin/tasks/print-notices/").getvalue())
    # One with the word of the failure, and one with the reminder.
    assert [int(code[37:43]) for code in codes] == [7639, 7639]
    assert all(code[30:36] > f"26{printed.replace('-', '')}" for code in codes)


def test_a_demand_names_the_ways_that_the_retailer_has(story, office):
    contract = story.billed()
    story.mandate()
    mailed()
    story.debit("05-27", "05-20", failing=[contract])
    (words,) = mailed()
    assert ["7654321" in words, "窓口" in words, "コンビニ" in words] == [True, True, False]


def test_a_demand_that_has_not_left_is_written_again_after_a_part_payment(story, office):
    contract = story.billed(email="")
    office.daily("06-12")
    story.today("06-13")
    office.pay("06-13", 5000)
    office.daily("06-14")
    assert [each.amount for each in contract.notices.filter(withdrawn=False)] == [2639]


@pytest.mark.parametrize("how", ["name change", "slips"])
def test_a_bill_that_we_hand_back_untried_gets_its_whole_time(story, office, how):
    contract = story.billed()
    story.mandate()
    story.today("07-10")
    if how == "slips":
        office.customer(contract).post("/payments/method/")
    else:
        story.change_name(contract)
    for day in "07-10", "08-09", "08-10":
        office.daily(day)
    assert [each for each in office.notices() if each[0] == "reminder"] == [
        ("reminder", "08-10", "")
    ]


@pytest.mark.parametrize("then", ["instalments", "its reading is moved"])
def test_our_delay_stays_ours(story, office, desk, then):
    contract = story.billed()
    story.mandate()
    story.today("07-10")
    if then == "instalments":
        story.do("instalments", contract, count=2, first="2026-07-18")
    office.pay("07-18", 7639)
    if then != "instalments":
        entered = {"date": "2026-05-11", "kind": "regular", "value": 1030}
        do(desk.client, "correct_reading", contract.readings.get().pk, **entered)
    assert late_amounts(contract) == []


def test_paying_what_the_notices_asked_resumes_supply_though_we_never_debited_the_next(
    story, office
):
    contract = story.billed()
    story.mandate()
    story.debit("05-27", "05-20", failing=[contract])
    office.month("06-10", 1050)
    story.warn()
    story.stop(contract, 1060)
    story.today("07-19")
    office.pay("07-19", 7639)
    assert stage(contract) == "resuming"


def test_a_new_holder_bears_no_surcharge_before_their_letter_is_posted(story, office):
    contract = story.change_name(story.billed(plan=MIYAZAKI), email="")
    office.pay("06-10", 10_270)
    assert late_amounts(contract) == []


def test_a_new_holder_is_told_when_the_earlier_ones_debit_fails_and_is_not_late(story, office):
    contract = story.billed(plan=MIYAZAKI)
    story.mandate()
    request = story.write("06-05", "05-15")
    story.change_name(contract)
    assert [
        ("結果を待って" in each, "窓口" in each) for each in mailed() if "引き継がれて" in each
    ] == [(True, False)]
    story.post(request, "06-08", failing=[contract])
    assert [("10,270円" in each, "窓口" in each) for each in mailed()] == [(True, True)]
    office.pay("06-09", 10_270)
    assert late_amounts(contract) == []
