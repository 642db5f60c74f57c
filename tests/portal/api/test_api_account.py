"""A customer's own program: tokens, repeats, paging and limits."""

import pytest
from django.test import Client

from billing.advice.models import Enquiry
from portal.api.base import Pages
from portal.api.throttles import CallerThrottle
from portal.logins.models import Token


@pytest.fixture
def contract(office, today):
    today("05-20")
    made = office.contract()
    office.month("05-12", 1030)
    return made


@pytest.fixture
def customer(office, contract):
    return office.customer(contract)


def program(customer, scope="account:write"):
    secret = customer.post("/account/tokens/", {"name": "家計簿", "scope": scope}).context["secret"]
    return Client(headers={"Authorization": f"Bearer {secret}"})


def ask(api, office, question="高いです", key=""):
    data = {"bill": office.last_bill().number, "question": question}
    return api.post(
        "/api/v1/enquiries/", data, "application/json", headers={"Idempotency-Key": key}
    )


def test_a_token_does_only_what_its_scope_says_until_it_is_revoked(office, customer):
    api = program(customer, "account:read")
    assert api.get("/api/v1/bills/").json()["results"][0]["total"] == 7639
    assert ask(api, office).status_code == 403
    assert api.post("/api/v1/readings/", {}, "application/json").status_code == 403
    customer.post("/account/tokens/", {"revoke": Token.objects.get().pk})
    assert api.get("/api/v1/bills/").json()["code"] == "authentication_failed"


def test_a_customer_cannot_make_a_token_that_sends_readings(customer):
    customer.post("/account/tokens/", {"name": "x", "scope": "readings:write"})
    assert not Token.objects.exists()


def test_a_write_with_a_key_happens_once(office, customer):
    api = program(customer)
    first = ask(api, office, key="a")
    Enquiry.objects.update(answered_date="2026-05-20")
    again = ask(api, office, key="a")
    assert (again.status_code, again.json()) == (201, first.json())
    assert ask(api, office, "別の質問", key="a").json()["code"] == "key_reused"
    assert Enquiry.objects.count() == 1


def test_a_cursor_walks_every_record_once(office, customer, monkeypatch):
    monkeypatch.setattr(Pages, "page_size", 2)
    for amount in range(1, 6):
        office.pay("05-20", amount)
    url, amounts = "/api/v1/payments/", []
    while url:
        page = customer.get(url).json()
        url, amounts = page["next"], amounts + [each["amount"] for each in page["results"]]
    assert amounts == [5, 4, 3, 2, 1]


def test_a_caller_is_throttled_in_the_one_error_shape(customer, monkeypatch):
    monkeypatch.setitem(CallerThrottle.THROTTLE_RATES, "caller", "2/minute")
    *allowed, refused = (customer.get("/api/v1/bills/") for _ in range(3))
    assert [each.status_code for each in (*allowed, refused)] == [200, 200, 429]
    assert (
        set(refused.json())
        == set(customer.get("/api/v1/nothing/").json())
        == {"code", "message", "details"}
    )


def test_a_program_changes_how_it_pays_and_is_reached(contract, customer):
    api, url = program(customer), f"/api/v1/contracts/{contract.pk}"
    account = {
        "bank": "0001",
        "branch": "001",
        "account_type": "1",
        "number": "1234567",
        "holder": "みほん",
    }
    assert api.post(f"{url}/debit/", account, "application/json").status_code == 204
    assert contract.methods.get().status == "pending"
    changed = api.patch(
        f"{url}/customer/", {"mails_bills": False, "phone": "0540000001"}, "application/json"
    ).json()
    assert (changed["mails_bills"], changed["phone"]) == (False, "0540000001")
    assert api.get(f"{url}/balance/").json()["balance"] == 7639
