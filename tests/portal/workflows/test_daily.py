"""Each step of the day's work, and each record in it, fails alone and is tried again."""

from datetime import date

import pytest
from django.core.management import CommandError
from django.db import connection
from django.utils import timezone

from benchmarks.relay import NOT_SIGNED_IN
from billing.metering.rounds.models import Round
from billing.notices.mail import awaited
from billing.notices.models import Notice
from billing.runs.models import DailyRun, Run
from contracts.models import Customer
from core.failures import ServiceDown
from core.models import Message, Pause
from core.outbox import Letter
from core.problems import Problem
from portal import tasks
from portal.celery import QUEUES, app
from portal.operations.jobs import alert_staff
from portal.operations.models import DailyStep
from portal.operations.steps import Step
from portal.staff.base.admins import admin_url
from portal.workflows import daily
from safety.duties.models import Duty
from tests.office import point

STEPS = "/admin/portal/dailystep/"


@pytest.fixture
def overdue(office, today, settings):
    """Three contracts whose bills fell due yesterday."""
    settings.METRICS_TOKEN, settings.ALERT_TO = "sample", ["operations@example.com"]
    contracts = [office.contract(n) for n in (1, 2, 3)]
    for n in 1, 2, 3:
        office.read("05-12", 1030, n=n)
    office.bill("05-12")
    today("06-12")
    return contracts


def poison(table, contract):
    connection.check_constraints()
    connection.cursor().execute(
        f"ALTER TABLE {table} ADD CONSTRAINT poison CHECK (contract_id <> {contract.pk}) NOT VALID"
    )


def cure(table):
    connection.check_constraints()
    connection.cursor().execute(f"ALTER TABLE {table} DROP CONSTRAINT poison")


def reminded():
    return sorted(Notice.objects.filter(kind="reminder").values_list("contract", flat=True))


def failed():
    return list(DailyStep.objects.filter(state="failed").values_list("name", flat=True))


def metrics(client):
    return client.get("/metrics/", headers={"Authorization": "Bearer sample"}).text.splitlines()


@pytest.fixture
def first_step(monkeypatch):
    def put(work):
        monkeypatch.setattr(daily, "STEPS", (Step("sample", "Sample", work), *daily.STEPS))

    return put


def test_a_bad_record_is_left_out_shown_and_done_once_it_is_mended(
    office, overdue, collector, mailoutbox
):
    first, bad, last = overdue
    poison("billing_case", bad)
    with pytest.raises(CommandError, match="These steps failed: overdue"):
        office.command("run_daily")
    assert "left out records that failed: 1" in office.stderr
    assert reminded() == [first.pk, last.pk]
    assert "「督促の手続き」で、1件を処理できませんでした" in collector.get("/admin/").text
    assert "?step__name__exact=overdue" in collector.get(STEPS).text
    listed = collector.get("/admin/portal/failedrecord/?step__name__exact=overdue").text
    assert admin_url(bad) in listed
    assert admin_url(first) not in listed
    assert 'tanebi_step_failed_records{step="overdue"} 1' in metrics(collector)
    alert_staff(timezone.now())
    assert "督促の手続き" in mailoutbox[-1].body

    cure("billing_case")
    tasks.keep_daily()
    assert (reminded(), failed()) == ([first.pk, bad.pk, last.pk], [])
    assert 'tanebi_step_failed_records{step="overdue"} 0' in metrics(collector)


def test_a_bad_record_costs_the_others_no_safety_duty(overdue):
    poison("safety_duty", overdue[0])
    tasks.keep_daily()
    assert set(Duty.objects.values_list("contract", flat=True)) == {c.pk for c in overdue[1:]}
    assert (failed(), len(reminded())) == (["duties"], 3)


def test_a_step_that_fails_is_tried_again_alone_and_ever_less_often(
    overdue, first_step, today, clerk
):
    tries = []

    def work(on):
        tries.append(f"{timezone.localtime():%H:%M}")
        raise ServiceDown("The sample service is down.")

    first_step(work)
    for minute in range(12):
        today("06-12", f"12:{minute:02}:{minute:02}")
        tasks.keep_daily()
    assert tries == ["12:00", "12:01", "12:02", "12:05"]
    assert (len(reminded()), DailyRun.objects.count()) == (3, 1)
    assert timezone.localtime(DailyStep.objects.get(pk="overdue").began_at).minute == 0
    assert "The sample service is down." in clerk.get("/admin/").text
    assert 'tanebi_step_failing{step="sample"} 1' in metrics(clerk)

    clerk.post(STEPS, {"action": "retry", "_selected_action": ["sample", "overdue"]})
    tasks.keep_daily()
    assert tries[4:] == ["12:11"]


def test_a_step_that_kills_its_worker_does_not_keep_the_rest_from_being_done(overdue, first_step):
    def work(on):
        raise SystemExit

    first_step(work)
    for _tick in range(2):
        with pytest.raises(SystemExit):
            tasks.keep_daily()
    tasks.keep_daily()
    assert (failed(), len(reminded())) == (["sample"], 3)


def test_a_second_step_that_fails_is_alerted_the_same_day(overdue, first_step, mailoutbox):
    def alerts():
        alert_staff(timezone.now())
        return [mail for mail in mailoutbox if mail.to == ["operations@example.com"]]

    poison("billing_case", overdue[0])
    tasks.keep_daily()
    assert [len(alerts()), len(alerts())] == [1, 1]
    first_step(lambda on: int("見本 太郎"))
    daily.run_day(date(2026, 6, 12))
    _first, second = alerts()
    assert "ValueError" in second.body
    assert "見本" not in second.body


def test_after_a_restore_the_steps_wait_for_the_reconciliation(overdue, clerk):
    Pause.objects.create()
    for _tick in range(2):
        tasks.keep_daily()
    assert (reminded(), failed(), DailyRun.objects.count()) == ([], [], 0)
    assert Round.objects.exists()
    assert "tanebi_paused 1" in metrics(clerk)
    Pause.objects.update(lifted_at=timezone.now())
    tasks.keep_daily()
    assert (len(reminded()), DailyRun.objects.count()) == (3, 1)


def test_every_task_has_one_queue():
    ours = [name.removeprefix("portal.tasks.") for name in app.tasks if name.startswith("portal.")]
    assert sorted(ours) == sorted(task for tasks in QUEUES.values() for task in tasks)


def test_nobody_is_reminded_whose_payment_could_not_be_admitted(office, overdue, today):
    first, paid, last = overdue
    today("06-10")
    row = {"supply_point": point(2), "date": "2026-06-11", "amount": 7639, "reference": "A"}
    office.load("payments", [row])
    today("06-12")
    poison("billing_payment", paid)
    with pytest.raises(CommandError, match="payments"):
        office.daily("06-12")
    assert reminded() == [first.pk, last.pk]


@pytest.fixture
def prompts(db, monkeypatch):
    """The mail tasks that ask to go on. Three bulk mails wait, and a turn sends two."""
    for n in 1, 2, 3:
        bulk = awaited(f"sample{n}@example.com", Letter("ご請求", "本文"))
        bulk.priority = Message.Priority.BULK
        bulk.save()
    asked = []
    monkeypatch.setattr(tasks, "MAILS_PER_TASK", 2)
    monkeypatch.setattr(tasks, "_go_on", asked.append)
    return asked


def test_urgent_mail_goes_while_bills_wait(prompts, mailoutbox):
    awaited("urgent@example.com", Letter("至急", "本文")).save()
    tasks.send_urgent_mail()
    assert ([each.to for each in mailoutbox], prompts) == ([["urgent@example.com"]], [])
    tasks.send_mail()
    assert (len(mailoutbox), prompts) == (3, [tasks.send_mail])


def test_bulk_mail_gives_way_to_a_bill_run(prompts, mailoutbox):
    run = Run.objects.create(business_date=date(2026, 6, 12), queued_at=timezone.now())
    run.chunks.create(block=0)
    tasks.send_mail()
    assert (len(mailoutbox), prompts) == (2, [])


def test_a_server_that_refuses_us_shows_once_and_in_the_metrics(overdue, relay, collector):
    relay.refuses_senders = NOT_SIGNED_IN
    awaited("urgent@example.com", Letter("至急", "本文")).save()
    for task in tasks.send_urgent_mail, tasks.send_mail:
        with pytest.raises(ServiceDown):
            task()
    assert collector.get("/admin/").text.count(NOT_SIGNED_IN) == 1
    assert "tanebi_mail_server_failing 1" in metrics(collector)
    relay.mend()
    tasks.send_mail()
    assert "tanebi_mail_server_failing 0" in metrics(collector)


def test_run_daily_does_not_claim_to_have_done_what_a_pause_held_back(office, db):
    Pause.objects.create()
    with pytest.raises(CommandError, match="A backup was restored"):
        office.command("run_daily")


def test_a_notice_that_cannot_be_put_on_record_holds_up_no_other(
    office, overdue, monkeypatch, collector
):
    first, bad, last = overdue
    Customer.objects.update(email="sample@example.com")
    daily.run_day(date(2026, 6, 12))
    poison("billing_notice", bad)
    monkeypatch.setattr(tasks, "MAILS_PER_TASK", 3)
    monkeypatch.setattr(tasks, "_go_on", (asked := []).append)
    Message.objects.create(topic="bill_ready", recipient="sample@example.com", payload="0")
    with pytest.raises(Problem):
        tasks.send_mail()
    sent = Notice.objects.exclude(sent_date=None).values_list("contract", flat=True)
    assert (sorted(sent), asked) == ([first.pk, last.pk], [tasks.send_mail])
    assert f"billing.notice {bad.notices.get().pk}" in collector.get("/admin/").text
