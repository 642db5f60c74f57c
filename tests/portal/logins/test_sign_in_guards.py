"""What a stranger, a stale session or a weak token cannot do, and what is left on record."""

import json

import pytest
from allauth.mfa.totp.internal import auth as totp
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection
from django.test import Client

from billing.notices.models import Notice
from contracts.models.requests import Request
from core.models import DeadAddress
from portal.api.throttles import BadTokenThrottle
from portal.logins.claims import issue_codes
from portal.logins.models import Access, User
from portal.operations.installation import set_up
from portal.operations.logs import JsonFormatter
from portal.oversight.models import Deed
from tests.office import PASSWORD, make_user
from tests.portal.logins.test_sessions import (  # noqa: F401
    NEW_PASSWORD,
    SECRET,
    _real_limits,
    again,
    browser,
    code,
    is_in,
    link_in,
    program,
    reset_password,
    user,
    wait,
)
from tests.portal.workflows.requests import conftest as requests
from tests.portal.workflows.requests.conftest import desk  # noqa: F401

# ruff: noqa: F811
pytestmark = pytest.mark.django_db

JSON = "application/json"
NEWCOMER = {"name": "見本 他人", "kana": "ミホン タニン", "phone": "0540001111"}


@pytest.fixture
def contract(office, user):
    contract = office.contract(email="holder@example.com")
    Access.objects.create(user=user, customer=contract.customer)
    return contract


def application(email):
    data = requests.application(email=email)
    del data["offer"], data["key"]
    return data | {"plan": "shizuoka-general", "accepts_terms": True, "electronic_documents": True}


def change_name(client, contract):
    data = NEWCOMER | {"kind": "name_change", "contract": contract.pk, "email": "new@example.com"}
    return client.post("/api/v1/requests/", data, JSON)


def warned():
    return [notice.addressee for notice in Notice.objects.filter(kind=Notice.Kind.DETAILS)]


def sign_in(client, user, password=PASSWORD, **options):
    return client.post("/accounts/login/", {"login": user.email, "password": password}, **options)


@pytest.mark.parametrize(("scope", "state"), [("read", "unverified"), ("write", "waiting")])
def test_only_a_token_that_writes_applies_as_its_login(desk, user, scope, state):
    program(user, f"account:{scope}").post("/api/v1/applications/", application(user.email), JSON)
    assert Request.objects.get().state == state


def test_strangers_share_no_key_and_a_retry_is_replayed_from_any_address(desk):
    answers = [
        Client(REMOTE_ADDR=f"192.0.2.{n}", headers={"Idempotency-Key": "1"}).post(
            "/api/v1/applications/", application(f"{name}@example.com"), JSON
        )
        for n, name in enumerate("aba")
    ]
    assert [each.status_code for each in answers] == [202] * 3
    assert ["Idempotent-Replayed" in each for each in answers] == [False, False, True]


def test_bad_tokens_are_limited_and_shut_no_good_one_out(user, monkeypatch):
    monkeypatch.setattr(BadTokenThrottle, "rate", "2/minute", raising=False)
    bad = Client(headers={"Authorization": "Bearer x"})
    assert [bad.get("/api/v1/bills/").status_code == 429 for _ in range(3)] == [False, False, True]
    assert is_in(program(user))


def test_a_name_change_is_told_once_and_its_link_dies_with_a_reset(
    desk, contract, user, mailoutbox
):
    client = browser(user)
    assert [change_name(client, contract).status_code for _ in range(2)] == [201, 201]
    assert [to["email"] for to in warned()] == ["holder@example.com"]
    link = requests.link_in("\n".join(requests.mailed()))
    reset_password(user, mailoutbox)
    assert Client().post(link).status_code == 404


def test_an_old_session_diverts_nothing_and_the_earlier_address_is_told(desk, contract, user, wait):
    client, url = browser(user), f"/api/v1/contracts/{contract.pk}/customer/"
    elsewhere = {"mail_postcode": "1000001", "mail_address": "東京都別所1"}
    wait(minutes=20)
    for page in (
        "requests/contact",
        "requests/new/name_change",
        "account/mail/address",
        "account/tokens",
    ):
        assert "/reauthenticate/" in client.post(f"/{page}/")["Location"]
    for answer in client.patch(url, elsewhere, JSON), change_name(client, contract):
        assert answer.json()["code"] == "password_needed"
    assert client.patch(url, {"phone": "0540002222"}, JSON).status_code == 200
    assert not warned()
    assert again(client).patch(url, elsewhere, JSON).status_code == 200
    assert [to["address"] for to in warned()] == [contract.premises.address]


def test_replacing_a_dead_address_is_told(contract, user):
    DeadAddress.objects.create(address="holder@example.com")
    browser(user).post("/account/mail/address/")
    assert [to["email"] for to in warned()] == ["holder@example.com"]


def test_the_host_header_gives_no_more_tries_and_shapes_no_link(user, client, mailoutbox):
    for port in range(81, 86):
        sign_in(client, user, "wrong", headers={"Host": f"localhost:{port}"})
    assert sign_in(client, user).status_code == 200
    client.post("/accounts/password/reset/", {"email": user.email}, headers={"Host": "localhost"})
    assert link_in(mailoutbox[-1])


@pytest.mark.parametrize("page", ["password/change", "reauthenticate"])
def test_guesses_in_a_session_are_recorded_and_count_as_sign_ins(user, page, wait):
    client, url = browser(user), f"/accounts/{page}/"
    for _ in range(5):
        client.post(url, NEW_PASSWORD | {"oldpassword": "wrong", "password": "wrong"})
    assert Deed.objects.filter(kind="sign_in", subject=user.email).count() == 5
    wait(seconds=61)
    right = NEW_PASSWORD | {"oldpassword": PASSWORD, "password": PASSWORD}
    assert client.post(url, right).status_code == 200


@pytest.mark.parametrize("is_sign_up", [True, False])
def test_confirming_an_address_that_another_login_holds(office, user, mailoutbox, is_sign_up):
    email, customer = "x@example.com", office.contract().customer
    if is_sign_up:
        claim = {"customer_number": customer.number, "code": issue_codes([customer])[0]}
        Client().post("/accounts/signup/", claim | NEW_PASSWORD | {"email": email})
        connection.cursor().execute("DELETE FROM cache")
    client = again(browser(user))
    client.post("/accounts/email/", {"email": email, "action_add": ""})
    if not is_sign_up:
        User.objects.create(email=email)
    assert client.post(link_in(mailoutbox[-1])).status_code == 302
    assert (User.objects.get(email=email) == user) == is_sign_up


def test_odd_passkeys_and_long_addresses_are_refused(user):
    client = again(browser(user))
    for odd in "[" * 9999, "1", '"x"', '{"response": 1}', '{"id": "\\u0000"}':
        sent = {"credential": odd}
        assert Client().post("/accounts/2fa/webauthn/login/", sent).url == "/accounts/login/"
        assert client.post("/accounts/2fa/webauthn/add/", sent).context["form"].errors
    sent = {"email": "a" * 300 + "@example.com", "action_add": ""}
    assert client.post("/accounts/email/", sent).context["form"].errors


def test_changepassword_is_told_and_recorded(user, mailoutbox, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: "another long one")
    call_command("changepassword", user.email)
    assert [Deed.objects.get().subject] == mailoutbox[0].to == [user.email]


def test_downloads_and_a_token_straight_after_signing_in_leave_a_trace(contract, user, mailoutbox):
    client = browser(user)
    for download in "/account/data.json", "/usage.csv":
        client.get(download)
    assert Deed.objects.filter(kind="look", by=user).count() == 2
    page = client.post("/account/tokens/", {"name": "x", "scope": "account:write"})
    assert Deed.objects.filter(reason="account:write", by=user).exists()
    assert page.context["secret"] not in mailoutbox[-1].body
    assert "API" in mailoutbox[-1].body


def test_a_code_may_be_typed_in_full_width(user, client):
    totp.TOTP.activate(user, SECRET)
    wide = "".join(chr(ord(digit) + 0xFEE0) for digit in code()["code"])
    client.post(sign_in(client, user).url, {"code": wide})
    assert is_in(client)


def test_a_passwords_length():
    validate_password("xy" * 64)
    for password in "xy" * 64 + "z", "xq" + " " * 12 + "zj":
        with pytest.raises(ValidationError):
            validate_password(password)


@pytest.mark.parametrize("page", ["login", "signup", "password/change", "reauthenticate"])
def test_a_password_can_be_shown(user, client, page):
    client = client if page in ("login", "signup") else browser(user)
    assert "show-password.js" in client.get(f"/accounts/{page}/").text


def test_refusals_are_logged_without_secrets(user, client, caplog):
    totp.TOTP.activate(other := make_user("other@example.com"), SECRET)
    Client(enforce_csrf_checks=True).post("/accounts/confirm-email/hush/")
    client.get("/api/v1/bills/", headers={"Authorization": "Bearer hush"})
    client.post("/accounts/signup/", {"customer_number": "1", "code": "hush"})
    sign_in(client, user, "hush")
    client.post(sign_in(client, other).url, {"code": "hush"})
    browser(user).get("/admin/", follow=True)
    lines = [json.loads(JsonFormatter().format(record)) for record in caplog.records]
    assert {line["level"] for line in lines} == {"WARNING"}
    for words in "csrf", "token", "registration", "password", "factor", f"to login {user.pk}.":
        assert words in str(lines)
    assert "hush" not in str(lines)


def test_headers_and_methods(client, settings):
    settings.SECURE_HSTS_SECONDS = 60
    probe = client.get("/health/", secure=True)
    assert probe["X-Content-Type-Options"] == "nosniff"
    assert "max-age=60" in probe["Strict-Transport-Security"]
    for path in "/api/v1/outages/", "/api/v1/nothing/":
        assert client.get(path)["Content-Disposition"] == 'attachment; filename="api.json"'
    for path in "/health/", "/prices/", "/api/v1/outages/":
        assert {client.generic(m, path).status_code for m in ("TRACE", "PUT", "ODD")} == {405}


def test_setup_moves_second_factors_to_a_new_key(office, user, settings, wait):
    totp.TOTP.activate(user, SECRET)
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "a new key", [settings.SECRET_KEY]
    assert is_in(browser(user))
    set_up()
    settings.SECRET_KEY_FALLBACKS = []
    wait(minutes=1)
    assert is_in(browser(user))
