"""The command, the day's work and the staff's list."""

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.reports.audit.checks import Check
from billing.reports.audit.models import AuditFinding
from billing.reports.audit.recording import run_audit
from core.problems import Problem
from portal.logins.roles import RECEPTION, SAFETY
from portal.staff.audit import remedies
from portal.staff.base.admins import admin_url
from portal.staff.base.links import task
from portal.workflows import daily
from tests.billing.reports.audit.conftest import day, found, tamper
from tests.office import point
from tests.staff import do, refusal, signed_in


@pytest.fixture
def finding(owing):
    tamper(owing.bills, usage=25)
    run_audit(day("05-13"))
    return AuditFinding.objects.get()


def test_the_command_exits_0_only_when_there_is_nothing(office, owing):
    assert office.command("audit", "--on", "2026-05-13") == []
    tamper(owing.bills, usage=25)
    with pytest.raises(CommandError, match="Audit findings: 1"):
        office.command("audit", "--on", "2026-05-13")
    (row,) = office.printed
    assert (row["supply_point"], row["check"]) == (point(), "unbilled_gas")
    assert AuditFinding.objects.waiting().count() == 1


def test_a_finding_is_opened_once_and_closed_when_its_cause_has_gone(owing, finding):
    run_audit(day("05-14"))
    tamper(owing.bills, usage=30)
    run_audit(day("05-15"))
    stored = AuditFinding.objects.values_list("opened_date", "closed_date")
    assert list(stored) == [(day("05-13"), day("05-15"))]


def test_an_acceptance_outlasts_reruns_but_does_not_cover_a_larger_wrong(owing, finding, clerk):
    do(clerk, "accept_finding", finding.pk)
    assert refusal(clerk, "accept_finding", finding.pk)
    for usage in 25, 30, 26:
        tamper(owing.bills, usage=usage)
        assert run_audit(day("05-14")) == found("05-14") == []
    tamper(owing.bills, usage=24)
    run_audit(day("05-15"))
    stored = AuditFinding.objects.order_by("pk").values_list("size", "accepted_by", "reason")
    assert list(stored) == [(5, clerk.user.pk, "見本の理由"), (6, None, "")]


def test_the_days_work_tells_the_count_and_still_succeeds(office, owing):
    tamper(owing.bills, usage=25)
    office.daily("05-13")
    assert "Audit findings: 1" in office.stderr


def test_it_runs_even_when_the_days_work_fails(owing, monkeypatch):
    tamper(owing.bills, usage=25)
    monkeypatch.setattr("billing.metering.rounds.opening.month_of", lambda on: 1 / 0)
    with pytest.raises(Problem, match="rounds"):
        daily.do_daily_work(day("05-13"))
    assert AuditFinding.objects.waiting().count() == 1


def test_the_first_page_shows_the_evidence_and_the_next_step(finding):
    page = signed_in("desk@example.com", RECEPTION).get("/admin/").text
    for text in finding.detail, finding.next_step, admin_url(finding):
        assert text in page
    assert finding.detail not in signed_in("safety@example.com", SAFETY).get("/admin/").text


def test_its_page_leads_to_the_contract_and_the_tasks(owing, finding, clerk):
    page = clerk.get(admin_url(finding))
    assert admin_url(owing) in page.text
    expected = [task("bill_now", owing.pk), task("rebill", owing.pk)]
    assert page.context["links"] == [*expected, task("accept_finding", finding.pk)]
    assert finding.detail in clerk.get("/admin/billing/auditfinding/").text


@pytest.mark.parametrize("check", Check)
def test_every_remedy_is_a_task(owing, check):
    remedies.remedies(AuditFinding(contract=owing, kind=check.value, subject=""))
    for (about, _model), names in remedies._ON_THE_SUBJECT.items():
        assert about != check or all(task(name, 1) for name in names.split())


def test_asking_changes_nothing_and_leaves_the_transaction_as_it_was(owing):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        with CaptureQueriesContext(connection) as queries:
            found("07-01")
        cursor.execute("SHOW enable_seqscan")
        assert cursor.fetchone() == ("off",)
    verbs = {query["sql"].split()[0] for query in queries}
    assert verbs <= {"SELECT", "WITH", "SET", "SAVEPOINT", "ROLLBACK", "RELEASE"}


def test_a_late_amounts_page_offers_to_excuse_its_payment(office, owing, collector):
    payment = office.pay("07-06", 7639)
    tamper(owing.bills, issue_date=day("07-06"))
    run_audit(day("07-06"))
    excuse, _accept = collector.get(admin_url(AuditFinding.objects.get())).context["links"]
    assert excuse.url == task("excuse_payment", payment.pk).url
    do(collector, "excuse_payment", payment.pk)
    assert found("07-06") == []
