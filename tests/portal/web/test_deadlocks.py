"""A request that PostgreSQL undoes to end a deadlock is told to try again."""

import pytest
from django.http import HttpResponse
from django.urls import path

from core.db import execute
from portal import urls


def fail(request, state):
    execute(f"DO $$ BEGIN RAISE SQLSTATE '{state}'; END $$")
    return HttpResponse()


urlpatterns = [path("api/fail/<state>", fail), path("fail/<state>", fail), *urls.urlpatterns]
pytestmark = [pytest.mark.urls(__name__), pytest.mark.usefixtures("committed")]
DEADLOCK, DISK_FULL = "40P01", "53100"


def test_a_page_says_to_try_again(client):
    answer = client.post(f"/fail/{DEADLOCK}")
    assert (answer.status_code, "もう一度お試しください" in answer.text) == (503, True)


def test_the_api_says_when(client):
    answer = client.post(f"/api/fail/{DEADLOCK}", headers={"Idempotency-Key": "a" * 32})
    assert (answer.status_code, answer.json()["code"], answer["Retry-After"]) == (503, "busy", "5")


def test_any_other_failure_of_the_database_is_still_an_error(client):
    client.raise_request_exception = False
    assert client.post(f"/fail/{DISK_FULL}").status_code == 500
