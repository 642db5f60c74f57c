"""Each kind of odd request is refused in words, and by the API in JSON."""

import pytest
from django.test import Client, RequestFactory

from portal.api import public
from portal.web.handler import Handler
from tests.mail import MAILGUN
from tests.walks import odd

JSON = "application/json"


def refusal(answer):
    assert set(answer.json()) == {"code", "message", "details"}
    return answer.status_code, answer.json()["code"]


@pytest.mark.parametrize(
    "body",
    ["[" * 100_000, "[" * 21 + "]" * 21, '{"opens": "\\ud800"}', '{"\\udfff": 1}', "[1e999]"],
    ids=lambda body: body[:20],
)
def test_json_that_no_field_could_take_is_refused_whole(db, client, body):
    assert refusal(client.post("/api/v1/quotes/", body, JSON)) == (400, "parse_error")


def test_a_cursor_that_we_did_not_make_is_not_found(office):
    customer = office.customer(office.contract())
    for url in "/api/v1/bills/", "/api/v1/payments/":
        answers = {customer.get(url, {"cursor": each}).status_code for each in odd.CURSORS}
        assert answers == {200, 404}


def test_nul_is_refused_wherever_it_is_sent(db, admin_client):
    for page in (
        admin_client.get("/admin/contracts/customer/%00/change/"),
        admin_client.get("/admin/contracts/customer/?q=%00"),
        admin_client.get("/admin/contracts/customer/?%00=1"),
        admin_client.post("/admin/contracts/customer/", {"action": "\0"}),
        admin_client.get("/", headers={"User-Agent": "\0"}),
    ):
        assert (page.status_code, "NUL" in page.text) == (400, True)
    assert refusal(admin_client.get("/api/v1/bills/?contract=%00")) == (400, "bad_request")


def test_a_cookie_with_nul_is_ignored(db, client):
    assert client.get("/prices/", HTTP_COOKIE='sessionid="abcdefgh\\000"').status_code == 200


@pytest.mark.parametrize("charset", ["hex", "idna", "utf-7", "unicode_escape", "undefined"])
def test_a_codec_that_is_not_for_text_is_refused(db, client, charset):
    kind = {"CONTENT_TYPE": f"{JSON}; charset={charset}"}
    answer = client.generic("POST", "/api/v1/quotes/", "{}", **kind)
    assert refusal(answer) == (415, "unsupported_media_type")


@pytest.mark.parametrize(
    ("parameter", "query", "status"),
    [
        ("charset=hex", "a=%41", 415),
        ("charset=idna", "a=%41", 415),
        ("charset=utf-8", "a&" * 2000, 400),
        ("charset*=nothing''%41", "", 200),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_charset_cannot_stop_the_request_from_being_made(db, parameter, query, status):
    environ = RequestFactory().get("/api/v1/outages/").environ
    environ |= {"CONTENT_TYPE": f"text/plain; {parameter}", "QUERY_STRING": query}
    handler = Handler()
    assert handler.get_response(handler.request_class(environ)).status_code == status


def test_a_next_page_that_is_no_address_is_refused(db, client):
    assert client.get("/accounts/login/", {"next": "//["}).status_code == 400


def test_the_api_answers_in_json_even_where_no_view_does(db, monkeypatch):
    client = Client(raise_request_exception=False)
    chunked = {"Transfer-Encoding": "chunked"}
    assert refusal(client.generic("POST", "/api/v1/quotes/", headers=chunked))[0] == 411
    assert refusal(client.post("/api/v1/quotes/", b" " * (4 << 20), JSON)) == (413, "too_large")
    assert refusal(client.get("/api/v2/bills")) == (404, "not_found")
    assert refusal(client.get("/api/v1/prices/?" + "a&" * 2000)) == (400, "bad_request")
    for page in "schema", "docs", "prices":
        assert refusal(client.delete(f"/api/v1/{page}/")) == (405, "method_not_allowed")
    monkeypatch.setattr(public, "published_prices", None)
    assert refusal(client.get("/api/v1/prices/")) == (500, "server_error")


def test_an_unsigned_webhook_is_refused_whatever_it_holds(db, client, settings):
    for name, value in MAILGUN.items():
        setattr(settings, name, value)
    # A signature is checked without a call, so nothing listens here.
    settings.STRIPE_API_URL = "http://127.0.0.1:9"
    settings.STRIPE_SECRET_KEY = settings.STRIPE_PUBLISHABLE_KEY = "sk_test_sample"
    settings.STRIPE_WEBHOOK_SECRET = "whsec_sample"
    for body in *odd.JSON_VALUES, b"\xff":
        assert client.post("/webhooks/mail/", body, JSON).status_code == 400
        assert client.post("/webhooks/stripe/", body, JSON).status_code == 400
    for signature in "t=1,v1=é", "t=,v1", "t=" + "9" * 5000:
        headers = {"Stripe-Signature": signature}
        assert client.post("/webhooks/stripe/", "{}", JSON, headers=headers).status_code == 400
