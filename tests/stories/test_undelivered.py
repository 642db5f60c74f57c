"""Mail that is refused, late or bounces, and letters that come back."""

import zipfile
from datetime import date, timedelta

import pytest
from django.core.management import CommandError
from django.db.models.functions import Now

from benchmarks.relay import NO_SUCH_USER, NOT_SIGNED_IN
from billing.books.open_items import Addition
from billing.notices.giving import give_notices, to_print
from billing.notices.models import Notice
from billing.reports.audit.asking import audit
from contracts.models import Customer
from core.models import DeadAddress, Message
from portal.operations.mail import mail_health
from portal.workflows import daily
from safety.duties.models import Duty, DutyRecord, SafetySettings
from tests.mail import MAILGUN, report_bounce
from tests.portal.workflows.requests.conftest import mailed
from tests.staff import do, refusal

ADDRESS = "sample1@example.com"


@pytest.fixture(autouse=True)
def _webhook(settings):
    for name, value in MAILGUN.items():
        setattr(settings, name, value)


def post_letters(story):
    story.collector.post("/admin/tasks/print-notices/")
    do(story.collector, "mark_posted")


def printed_bills(office):
    office.command("print_bills", path := office.folder / "bills.zip")
    return [name[-16:-4] for name in zipfile.ZipFile(path).namelist()]


def findings(day):
    return [each.check for each in audit(date.fromisoformat(f"2026-{day}"))]


def test_when_both_stop_notices_bounce_an_ordered_stop_falls_and_they_go_by_post(story, office):
    contract = story.billed()
    story.warn()
    case = contract.cases.get()
    story.do("approve_case", case)
    for notice in contract.notices.exclude(action_date=None):
        assert report_bounce(notice.message) == 200
    assert "処理は行っていません" in refusal(story.collector, "carry_out", case.pk, index_0=1050)
    assert refusal(story.collector, "approve_case", case.pk)
    assert [kind for kind, *_days in office.notices()] == ["reminder"]
    for day in "07-18", "07-28":
        office.daily(day)
        story.today(day)
        assert to_print().get().action_date == date(2026, 8, 3)
        post_letters(story)
    # The terms give 15 clear days from the first, and 5 from the second.
    story.today("08-02")
    assert "2026" in refusal(story.collector, "approve_case", case.pk)
    story.today("08-03")
    story.stop(contract)
    assert (findings("08-03"), office.books_are_true()) == ([], True)


def test_a_full_mailbox_undoes_its_notice_alone_and_the_next_goes_on_paper(story, office):
    contract = story.billed()
    story.warn()
    story.do("mail_bounced", contract.notices.get(kind="stop_notice_2").message, is_dead="")
    office.daily("07-18")
    assert [kind for kind, *_days in office.notices()] == ["reminder", "stop_notice_1"]
    assert (to_print().get().kind, DeadAddress.objects.count()) == ("stop_notice_2", 0)


def test_a_letter_that_comes_back_undoes_an_order_and_after_the_stop_orders_resumption(
    story, office
):
    contract = story.billed(email="")
    for day in "06-12", "07-02", "07-12":
        office.daily(day)
        story.today(day)
        post_letters(story)
    story.today("07-18")
    case, second = contract.cases.get(), contract.notices.get(kind="stop_notice_2")
    story.do("approve_case", case)
    story.do("letter_returned", second)
    assert contract.cases.get().stage == "notifying"
    assert "記録済み" in refusal(story.collector, "letter_returned", second.pk)
    office.daily("07-18")
    post_letters(story)
    story.today("07-24")
    story.stop(contract)
    story.do("letter_returned", contract.notices.get(kind="stop_notice_1"))
    assert contract.cases.get().stage == "resuming"
    assert (findings("07-24"), office.books_are_true()) == (["stop_without_notice"], True)


def test_bills_for_a_refused_address_are_printed_until_the_customer_mends_it(
    story, office, relay, admin_client
):
    contract = story.billed()
    relay.refuses_recipients[ADDRESS] = NO_SUCH_USER
    with pytest.raises(CommandError):
        office.daily("05-12")
    assert mail_health().given_up == 1
    story.today("05-13")
    assert printed_bills(office) == printed_bills(office) == [office.last_bill().number]
    assert mail_health().troubles() == []

    # Printed in time, it is an ordinary bill: 6,945 yen × 15 days × 0.0274%.
    office.month("06-10", 1060)
    office.daily("06-10")
    story.today("06-11")
    assert (printed_bills(office), relay.asked_for) == ([office.last_bill().number], [ADDRESS])
    office.pay("06-26", 7639)
    assert Addition.objects.get().amount == 28

    assert NO_SUCH_USER in admin_client.get(f"/admin/contracts/contract/{contract.pk}/change/").text
    customer = office.customer(contract)
    assert "/account/mail/address/" in customer.get("/").text
    assert ADDRESS in customer.get("/account/mail/address/").text
    assert "/account/mail/address/" not in customer.post("/account/mail/address/", follow=True).text
    office.month("07-10", 1090)
    office.daily("07-10")
    assert relay.received[-1]["To"] == f"customer{contract.pk}@example.com"


@pytest.mark.parametrize("way", ["bounced", "returned", "mailed late"])
def test_a_bill_that_leaves_late_has_its_whole_time_and_bears_nothing(story, office, clerk, way):
    story.billed(email="" if way == "returned" else ADDRESS)
    if way == "mailed late":
        long_ago = Now() - timedelta(days=20)
        Message.objects.update(created_at=long_ago, next_attempt_at=long_ago)
        office.daily("06-01")
    else:
        office.daily("05-12")
        story.today("06-01")
        if way == "bounced":
            report_bounce(Message.objects.get())
        else:
            story.do("bill_returned", office.last_bill())
        assert findings("06-01") == ["letter_waiting"]
        assert printed_bills(office) == [office.last_bill().number]
    office.daily("07-01")
    assert not Notice.objects.exists()
    office.daily("07-02")
    assert Notice.objects.get().kind == "reminder"
    office.pay("07-03", 7639)
    assert (Addition.objects.count(), findings("07-03")) == (0, [])


def test_nobody_is_chased_or_charged_while_the_server_refuses_us(story, office, relay, english):
    story.billed()
    long_ago = Now() - timedelta(days=50)
    Message.objects.update(created_at=long_ago, next_attempt_at=long_ago)
    relay.refuses_senders = NOT_SIGNED_IN
    with pytest.raises(CommandError, match="530"):
        office.daily("07-01")
    health = mail_health()
    assert (health.server_fault, health.bulk_wait.days) == (NOT_SIGNED_IN, 50)
    assert len(health.troubles()) == 2
    office.pay("07-01", 7639)
    assert (Notice.objects.count(), Addition.objects.count()) == (0, 0)


def test_a_corrected_bill_that_bounces_is_printed_and_its_return_invoice_posted(story, office):
    contract = story.billed()
    story.correct(contract, "05-12", 1020)
    mailed()
    for _twice in range(2):
        report_bounce(Message.objects.get(payload=office.last_bill().pk))
    assert printed_bills(office) == [office.last_bill().number]
    assert to_print().get().kind == Notice.Kind.RETURN


def test_contract_documents_that_bounce_are_posted_and_cooling_off_has_not_begun(desk, office):
    request = desk.start(desk.take(channel="door_sale", date="2026-06-20"))
    mailed()
    office.daily("05-16")
    request.refresh_from_db()
    assert request.delivered_date
    letter = request.notices.filter(enclosures__isnull=False).latest("pk")
    report_bounce(letter.message)
    office.daily("05-17")
    request.refresh_from_db()
    assert (request.delivered_date, letter in to_print()) == (None, True)
    assert desk.client.get("/admin/contracts/request/?work=post").context["cl"].result_count == 1


def test_a_leaflet_that_bounces_is_a_duty_again_until_it_is_posted(story, office):
    contract = office.contract(email=ADDRESS)
    SafetySettings.objects.create(retailer=contract.customer.retailer)
    office.daily("05-12", "05-13")
    leaflet, records = contract.notices.get(kind="safety_leaflet"), DutyRecord.objects.all()
    assert records.count() == 1
    story.today("05-14")
    report_bounce(leaflet.message)
    office.daily("05-14")
    assert Duty.objects.get(kind="safety_leaflet").due_date == date(2026, 5, 14)
    assert (records.count(), to_print().get(kind="safety_leaflet")) == (0, leaflet)
    post_letters(story)
    office.daily("05-15")
    assert records.get().date == date(2026, 5, 14)


def test_an_outage_notice_goes_before_bills_and_a_mended_address_is_mailed_again(story, mailoutbox):
    contract = story.billed()
    DeadAddress.objects.note(ADDRESS, NO_SUCH_USER)
    story.do("mend_address", DeadAddress.objects.get())
    words = {"ja": ["供給停止", "ガスを止めています"]}
    give_notices([Notice(contract=contract, kind="outage", words=words)], date(2026, 5, 15))
    mailed()
    assert ["止めています" in mail.body for mail in mailoutbox] == [True, False]


@pytest.mark.parametrize(("asked", "copies"), [("before", 0), ("since", 1)])
def test_a_lost_bill_is_printed_for_someone_who_has_asked_for_paper_only_since(
    story, office, asked, copies
):
    story.billed()
    office.daily("05-12")
    story.today("05-14")
    Customer.objects.update(wants_paper=True)
    Message.objects.update(created_at=Now() + timedelta(days=1 if asked == "before" else -1))
    story.do("mail_bounced", Message.objects.get(), is_dead="on")
    assert len(printed_bills(office)) == copies


def outbox_action(clerk, action):
    everything = list(Message.objects.values_list("pk", flat=True))
    clerk.post("/admin/core/message/", {"action": action, "_selected_action": everything})


def test_a_demand_that_was_posted_is_not_mailed_again_after_it_is_paid(story, office, clerk):
    story.billed()
    office.daily("05-12")
    story.today("06-12")
    daily.run_day(date(2026, 6, 12))
    Message.objects.waiting().update(next_attempt_at=None)
    post_letters(story)
    office.pay("06-15", 7639)
    outbox_action(clerk, "retry")
    assert mailed() == []


def test_staff_can_put_waiting_mail_on_paper_while_the_server_is_down(story, office, clerk):
    contract = story.billed()
    words = {"ja": ["供給停止", "ガスを止めています"]}
    give_notices([Notice(contract=contract, kind="outage", words=words)], date(2026, 5, 14))
    story.today("05-14")
    outbox_action(clerk, "give_up")
    assert (to_print().get().kind, mailed()) == ("outage", [])
    assert printed_bills(office) == [office.last_bill().number]
