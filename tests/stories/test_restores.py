"""A backup of 5 June is restored on 8 June, unless a story says otherwise."""

from datetime import date, datetime

import pytest
from django.core.management import CommandError
from django.urls import reverse

from billing.collections.pauses import end_spent_pauses
from billing.collections.steps import take_steps
from billing.notices.giving import to_print
from contracts.models.requests import Request
from core import pause
from core.models import Message, Pause
from portal.logins.roles import RECEPTION
from portal.oversight.models import Deed
from tests.portal.workflows.requests.conftest import send  # noqa: F401
from tests.staff import do, preview, refusal, signed_in
from tests.stories.conftest import MIYAZAKI, TO_THE_BANK, kinds, late_amounts, stage


def restore(backed_up="06-05", restored="06-08"):
    made, began = (
        datetime.fromisoformat(f"2026-{day}T03:00+09:00") for day in (backed_up, restored)
    )
    return Pause.objects.create(backed_up_at=made, began_at=began)


def lift(story, day):
    story.today(day)
    do(story.collector, "lift_pause", mail="send")


def test_the_first_page_tells_everyone_and_only_some_can_lift_it(story):
    reception = signed_in("reception@example.com", RECEPTION)
    assert "復元されました" not in reception.get("/admin/").text
    restore()
    page = reception.get("/admin/").text
    assert "復元されました" in page
    assert "2026年6月5日" in page
    assert "tanebi verify" in page
    assert "lift-pause" not in page
    page = story.collector.get("/admin/").text
    assert ("lift-pause" in page, "upload-statement" in page) == (True, True)
    assert "reconcile-cards" not in page
    assert refusal(story.collector, "lift_pause", reason=" ")
    assert pause.is_paused()

    lift(story, "06-09")
    assert list(Pause.objects.values_list("lifted_by", "note")) == [
        ("collector@example.com", "見本の理由")
    ]
    assert "復元されました" not in reception.get("/admin/").text
    assert "停止中ではありません" in refusal(story.collector, "lift_pause")


def test_the_first_page_offers_to_reconcile_where_cards_are_taken(story, api):
    restore()
    assert "reconcile-cards" in story.collector.get("/admin/").text


def test_a_customer_is_warned_that_a_payment_may_be_missing(story):
    customer, pages = story.office.customer(story.billed()), ("/", "/payments/")
    assert not any("復旧作業" in customer.get(page).text for page in pages)
    restore()
    assert all("復旧作業" in customer.get(page).text for page in pages)


def test_refunds_that_may_have_been_paid_are_asked_about(story):
    contract = story.billed()
    story.office.pay("05-15", 9000)
    story.do("bank_refund", contract, amount=500, **TO_THE_BANK)
    Pause.objects.create()
    page = preview(story.collector, "refund", contract.pk, amount=500, way="cash")
    assert "現金" in page.context["doubts"][0]
    page = preview(story.collector, "lift_pause", mail="send")
    assert "1件" in page.context["doubts"][0]
    assert pause.is_paused()
    lift(story, "06-09")
    assert not pause.is_paused()


def test_nothing_is_handed_over_to_collect_with_electricity(story):
    restore()
    with pytest.raises(CommandError, match=r"restored|復元"):
        story.office.command("export", "with_electricity")
    page = story.collector.get(reverse("staff:export_with_electricity"))
    assert page.status_code == 302


def test_the_command_lifts_every_pause_and_can_withhold_the_backups_mail(story):
    contract = story.billed()
    take_steps(date(2026, 6, 12))
    Message.objects.update(created_at="2026-06-12T00:00Z")
    restore(), restore("06-12", "06-13")
    later = Message.objects.create(topic="notice", recipient="a@example.com", payload="0")
    Message.objects.filter(pk=later.pk).update(created_at="2026-06-14T00:00Z")
    signed_in("reception@example.com", RECEPTION)
    for who, note in ("reception", "済"), ("nobody", "済"), ("collector", " "):
        with pytest.raises(CommandError):
            story.office.command("reconciled", "--by", f"{who}@example.com", "--note", note)
    assert "mail" in story.collector.get("/admin/tasks/lift-pause/").context["form"].fields

    by = "--by", "collector@example.com"
    story.office.command("reconciled", *by, "--note", "照合済み", "--withhold-mail")
    assert not pause.is_paused()
    assert list(Message.objects.exclude(next_attempt_at=None)) == [later]
    assert [(each.contract, each.kind) for each in to_print()] == [(contract, "reminder")]
    assert Deed.objects.get(reason="照合済み").by == story.collector.user


@pytest.mark.parametrize("is_approved", [False, True])
def test_nobody_is_stopped_for_debt_until_the_lost_days_are_made_up(story, is_approved):
    contract = story.billed()
    story.warn()
    case = contract.cases.get()
    task, data = ("carry_out", {"index_0": 1050}) if is_approved else ("approve_case", {})
    if is_approved:
        story.do("approve_case", case)
    restore("07-16", "07-18")
    assert "照合が済むまで" in refusal(story.collector, task, case.pk, **data)
    assert "照合が済むまで" in story.collector.get(f"/admin/billing/case/{case.pk}/change/").text

    # The notices ran to 17 July. Their last two days come again after the 19th.
    lift(story, "07-19")
    story.today("07-21")
    assert "数えない" in refusal(story.collector, task, case.pk, **data)
    story.today("07-22")
    story.do(task, case, **data)
    assert stage(contract) == ("stopped" if is_approved else "ordered")


def test_nothing_is_printed_for_posting(story):
    story.billed(email="")
    story.office.daily("06-12")
    restore("06-12", "06-12")
    earlier = story.office.file("an earlier batch")
    with pytest.raises(CommandError, match=r"restored|復元"):
        story.office.command("print_bills", earlier, "--on", "2026-05-12")
    assert earlier.read_text() == "an earlier batch"
    days = {"first": "2026-05-12", "last": "2026-05-12"}
    assert "復元" in refusal(story.desk.client, "print_bills", **days)
    assert "復元" in refusal(story.collector, "print_notices")
    assert to_print().get().printed_at is None


@pytest.mark.parametrize(
    ("plan", "backed_up", "paid", "late"),
    [
        # The grace ends on 21 June, and 5 to 14 June are ten days.
        ("shizuoka-general", "06-05", "07-01", []),
        # 21 days after 11 June, less ten: 6,945 yen × 11 × 0.0274%.
        ("shizuoka-general", "06-05", "07-02", [20]),
        # The early price ends on 1 June, and 30 May to 14 June are sixteen days.
        (MIYAZAKI, "05-30", "06-17", []),
        (MIYAZAKI, "05-30", "06-18", [308]),
        # It had been lost before the backup.
        (MIYAZAKI, "06-05", "06-14", [308]),
        # A bill from within the pause has all its 20 days, from 15 June.
        (MIYAZAKI, "05-01", "07-05", []),
        (MIYAZAKI, "05-01", "07-06", [308]),
    ],
)
def test_the_lost_days_do_not_count_towards_a_late_amount(story, plan, backed_up, paid, late):
    contract = story.billed(plan=plan)
    restore(backed_up)
    lift(story, "06-14")
    story.today(paid)
    story.office.pay(paid, story.office.balance())
    assert late_amounts(contract) == late


def test_a_restore_changes_nothing_that_was_stored_before_it(story):
    contract = story.billed()
    story.office.pay("07-02", 7639)
    Pause.objects.create(backed_up_at="2026-06-05T00:00Z")
    assert late_amounts(contract) == [39]
    assert story.office.books_are_true()


def test_the_reminder_and_the_notice_wait_for_as_many_days_as_were_lost(story):
    story.billed()
    restore()
    lift(story, "06-14")
    for day in "06-21", "06-22", "07-11", "07-12":
        story.office.daily(day)
    assert [each[:2] for each in story.office.notices()] == [
        ("reminder", "06-22"),
        ("stop_notice_1", "07-12"),
    ]


def test_an_instalment_that_the_restore_lost_does_not_end_the_plan(story):
    contract = story.billed()
    story.today("06-01")
    story.do("instalments", contract, count=2, first="2026-06-06")
    restore()
    end_spent_pauses(date(2026, 6, 9))
    lift(story, "06-09")
    story.office.daily("06-10")
    assert contract.pauses.get().ended_date is None
    story.office.daily("06-11")
    assert contract.pauses.get().ended_date
    assert kinds(story.office) == []


def test_an_application_does_not_lapse_while_its_link_is_held_back(story, send):  # noqa: F811
    send()
    restore("05-15", "05-15")
    lift(story, "07-01")
    story.office.daily("07-02")
    assert Request.objects.get().state == "unverified"
    story.office.daily("08-01")
    assert Request.objects.get().state == "withdrawn"
