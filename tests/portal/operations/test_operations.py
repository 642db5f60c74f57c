import json
import logging
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from portal import tasks
from portal.operations.jobs import alert_staff
from portal.operations.logs import JsonFormatter
from tests.office import PASSWORD, make_user


@pytest.fixture
def watching(db, settings, mailoutbox):
    settings.ALERT_TO = ["operations@example.com"]
    alert_staff(timezone.now())
    assert mailoutbox == []


def test_staff_hear_once_of_a_job_that_has_not_run(watching, mailoutbox):
    for minutes in 31, 36:
        alert_staff(timezone.now() + timedelta(minutes=minutes))
    (alert,) = mailoutbox
    assert alert.to == ["operations@example.com"]
    assert "「メール送信」がしばらく実行されていません" in alert.body


def test_a_failed_job_is_mailed_and_on_the_desk_until_it_succeeds(
    watching, mailoutbox, clerk, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "work_out_next", lambda on: int("見本 太郎"))
        with pytest.raises(ValueError, match="見本"):
            tasks.work_out_what_if()
    alert_staff(timezone.now())
    assert "ValueError" in mailoutbox[0].body
    assert "見本" not in mailoutbox[0].body
    assert "ValueError" in clerk.get("/admin/").text
    tasks.work_out_what_if()
    assert "ValueError" not in clerk.get("/admin/").text


def test_a_log_line_holds_no_value_from_a_library_or_an_error():
    try:
        int("sample@example.com")
    except ValueError as error:
        failure = ValueError, error, error.__traceback__
    record = logging.LogRecord(
        "django.request", logging.ERROR, "", 0, "Failed: %s", ("/secret/",), failure
    )
    line = JsonFormatter().format(record)
    assert json.loads(line)["error"] == "ValueError"
    assert "sample@" not in line
    assert "secret" not in line


def test_a_tasks_log_line_reads_as_a_sentence_without_its_result():
    values = {"name": "tick", "runtime": 0.5, "return_value": "sample@example.com"}
    words = "Task %(name)s succeeded in %(runtime)ss: %(return_value)s"
    record = logging.LogRecord("celery.app.trace", logging.INFO, "", 0, words, (values,), None)
    assert json.loads(JsonFormatter().format(record))["message"] == "Task tick succeeded in 0.5s: …"


def test_a_server_that_cannot_reach_its_database_is_alive_but_not_ready(db, client):
    def refuse(*_arguments):
        raise OperationalError

    assert client.get("/ready/").status_code == 200
    with connection.execute_wrapper(refuse):
        assert [client.get(path).status_code for path in ("/health/", "/ready/")] == [200, 503]


def test_guessing_a_password_locks_even_the_right_one_out(db, client):
    make_user("sample@example.com")
    for password in [*["wrong"] * 5, PASSWORD]:
        client.post("/accounts/login/", {"login": "sample@example.com", "password": password})
    assert client.get("/").status_code == 302
