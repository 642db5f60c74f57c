"""Nobody can make us send mail, or store records, without end."""

import pytest
from django.test import Client

from contracts.models.requests import Request
from portal.web import limits
from portal.workflows.requests import applying
from tests.portal.workflows.requests.conftest import application
from tests.races import at_once

JSON = "application/json"
HEIR = {"name": "見本 次郎", "kana": "ミホン ジロウ", "phone": "0540000000"}


def by_api(address="127.0.0.1", **changes):
    data = application(plan="shizuoka-general", **changes)
    return Client(REMOTE_ADDR=address).post("/api/v1/applications/", data, JSON)


def test_the_page_and_the_api_share_one_limit_on_applications(desk, send, today):
    for n in range(5):
        assert send(email=f"page{n}@example.com").status_code == 302
        assert by_api(email=f"api{n}@example.com").status_code == 202
    page, answer = send(), by_api()
    assert (page.status_code, answer.status_code, answer["Retry-After"]) == (429, 429, "3600")
    assert answer.json()["message"] in page.text
    assert "見本 新規" in page.text
    assert Request.objects.count() == 10
    today("05-15", "13:01")
    assert by_api().status_code == 202


def test_applications_at_one_instant_do_not_pass_the_limit(committed, desk, send, monkeypatch):
    monkeypatch.setattr(applying, "MOST_AN_HOUR", 2)
    answers = at_once(6, lambda n: (send, by_api)[n % 2](email=f"{n}@example.com").status_code)
    assert (answers.count(429), Request.objects.count()) == (4, 2)


def test_one_mailbox_cannot_be_flooded_from_many_places(desk):
    answers = [by_api(f"192.0.2.{n}", email=f"New+{n}@example.com") for n in range(6)]
    assert [each.status_code for each in answers] == [202] * 5 + [429]


def test_withdrawing_a_name_change_does_not_earn_more_mail(desk, office):
    customer = office.customer(contract := office.contract())
    asked = HEIR | {"kind": "name_change", "contract": contract.pk}
    for n in range(5):
        made = customer.post("/api/v1/requests/", asked | {"email": f"{n}@example.com"}, JSON)
        customer.post(f"/api/v1/requests/{made.json()['id']}/withdraw/")
    asked |= {"email": "last@example.com"}
    assert customer.post("/api/v1/requests/", asked, JSON).status_code == 429
    page = customer.post("/requests/new/name_change/", asked | {"confirm": ""})
    assert (page.status_code, Request.objects.count()) == (429, 5)
    desk.enter("name_change", contract, **HEIR)


@pytest.mark.parametrize("last", ["/payments/method/", "/api/v1/contracts/{}/slips/"])
def test_a_logins_writes_are_counted_together(office, monkeypatch, last):
    monkeypatch.setattr(limits, "MOST_CHANGES_AN_HOUR", 2)
    customer = office.customer(contract := office.contract())
    assert customer.post("/payments/method/").status_code == 302
    assert customer.post(f"/api/v1/contracts/{contract.pk}/slips/").status_code == 204
    assert customer.post(last.format(contract.pk)).status_code == 429
    assert customer.get("/payments/").status_code == 200
