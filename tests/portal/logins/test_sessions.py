"""Sessions, second factors, mailed links and tokens: how long each lasts, and what ends it."""

import json
import re
from datetime import timedelta
from importlib import import_module

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal import auth as totp
from django.apps import apps
from django.contrib.sessions.backends.db import SessionStore
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from billing.books.money.payments import Method
from core.models import Message
from portal.logins.models import Access, Token, User
from portal.logins.roles import FIELD, READER, ensure_roles
from portal.logins.tokens import issue
from portal.oversight.models import Deed
from portal.workflows import daily
from tests.office import PASSWORD, make_user
from tests.staff import do

pytestmark = pytest.mark.django_db

NEW_PASSWORD = dict.fromkeys(["password1", "password2"], "another long one")
SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


@pytest.fixture(autouse=True)
def _real_limits(settings, monkeypatch):
    settings.STAFF_IDLE_MINUTES, settings.STAFF_SESSION_HOURS = 30, 12
    settings.CUSTOMER_IDLE_MINUTES, settings.CUSTOMER_SESSION_HOURS = 60, 24
    settings.PASSWORD_AGAIN_MINUTES = 5
    monkeypatch.setattr("django.db.transaction.on_commit", lambda then: then())


@pytest.fixture
def wait(time_machine):
    return lambda **time: time_machine.move_to(timezone.localtime() + timedelta(**time))


@pytest.fixture
def boss():
    return make_user("boss@example.com", is_staff=True, is_superuser=True)


@pytest.fixture
def user():
    return make_user("user@example.com")


def code(secret=SECRET):
    counter = next(totp.yield_hotp_counters_from_time())
    return {"code": totp.format_hotp_value(totp.hotp_value(secret, counter))}


def browser(user, **headers):
    """Signed in through the pages, with the app's code if that is asked for."""
    client = Client(headers=headers)
    page = client.post("/accounts/login/", {"login": user.email, "password": PASSWORD})
    if "2fa" in page.url:
        client.post(page.url, code())
    return client


def again(client):
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    return client


def enrol(client):
    secret = again(client).get("/accounts/2fa/totp/activate/").context["form"].secret
    client.post("/accounts/2fa/totp/activate/", code(secret))
    return secret


def is_in(client):
    return client.get("/api/v1/contracts/").status_code == 200


def link_in(mail):
    return re.search(r"http://127.0.0.1:8000(/\S+)", mail.body)[1]


def reset_password(user, mailoutbox):
    client = Client()
    client.post("/accounts/password/reset/", {"email": user.email})
    client.post(client.get(link_in(mailoutbox[-1])).url, NEW_PASSWORD)


def program(owner, scope="account:write"):
    secret = issue(Token(scope=scope, created_by=owner))
    return Client(headers={"Authorization": f"Bearer {secret}"})


def meters_work(client):
    return client.post("/api/v1/readings/", {}, "application/json").status_code != 401


@pytest.mark.parametrize("is_staff", [True, False])
def test_a_password_alone_gets_nowhere_once_the_owner_enrols(settings, is_staff, wait):
    settings.STAFF_SECOND_FACTOR = True
    user = make_user("user@example.com", is_staff=is_staff, is_superuser=is_staff)
    intruder, owner = again(browser(user)), browser(user)
    secret = enrol(owner)
    assert is_in(owner)
    pages = "/ /admin/ /rounds/ /visits/ /accounts/email/ /accounts/password/change/".split()
    pages += ["/accounts/reauthenticate/", "/accounts/sessions/"]
    pages += [
        f"/accounts/2fa/{page}/"
        for page in ("totp/deactivate", "recovery-codes", "recovery-codes/download", "webauthn/add")
    ]
    for page in pages:
        for send in intruder.get, intruder.post:
            assert send(page)["Location"].startswith("/accounts/2fa/reauthenticate/"), page
    assert intruder.get("/api/v1/bills/").json()["code"] == "second_factor_needed"

    copy = Client()
    copy.cookies["sessionid"] = intruder.cookies["sessionid"].value
    wait(minutes=1)
    intruder.post("/accounts/2fa/reauthenticate/", code(secret))
    assert (is_in(intruder), is_in(copy)) == (True, False)


def test_a_session_from_before_the_upgrade_signs_in_again(boss, client):
    old = SessionStore()
    old.update({key: value for key, value in browser(boss).session.items() if key[0] == "_"})
    old.create()
    client.cookies["sessionid"] = old.session_key
    assert not is_in(client)


def test_a_lost_phone_stays_out_after_a_reset(boss, user, wait, mailoutbox):
    totp.TOTP.activate(user, SECRET)
    phone = browser(user)
    assert is_in(phone)
    do(browser(boss), "reset_second_factor", user.pk)
    enrol(browser(user))
    assert "/login/" in phone.get("/account/")["Location"]
    assert "解除" in mailoutbox[0].body


def test_removing_ones_own_factor_ends_the_others_and_counts_for_no_later_one(user, wait):
    totp.TOTP.activate(user, SECRET)
    phone = browser(user)
    wait(minutes=1)
    desk = again(browser(user))
    desk.post("/accounts/2fa/totp/deactivate/")
    assert (is_in(desk), is_in(phone)) == (True, False)
    enrol(browser(user))
    assert not is_in(desk)


@pytest.mark.parametrize(("role", "idle", "hours"), [(READER, 30, 12), (None, 60, 24)])
def test_a_session_ends_when_idle_and_after_its_hours(role, idle, hours, wait):
    ensure_roles()
    user = make_user("user@example.com", role)
    left, busy = browser(user), browser(user)
    end = timezone.now() + timedelta(hours=hours)
    for step in range(hours * 60 // (idle - 1)):
        wait(minutes=idle - 1)
        assert is_in(busy)
        if step == 1:
            assert "もう一度ログイン" in left.get("/account/", follow=True).text
    wait(seconds=(end - timezone.now()).total_seconds())
    assert not is_in(busy)


def test_everyone_sees_and_ends_only_their_own_sessions(boss, user):
    here, phone, third = browser(user), browser(user, user_agent="iPhone Safari"), browser(user)
    other = browser(boss)
    assert "/accounts/sessions/" in other.get("/admin/").text
    page = here.get("/accounts/sessions/")
    (phones,) = (each for each, name in page.context["sign_ins"] if name == "iPhone / Safari")
    for key in phones.pk, boss.sign_ins.get().pk, "９" * 30:
        here.post("/accounts/sessions/", {"end": key})
    assert [is_in(each) for each in (here, phone, third, other)] == [True, False, True, True]
    here.post("/accounts/sessions/", {"end": "others"})
    assert [is_in(each) for each in (here, third, other)] == [True, False, True]


def test_a_new_password_ends_the_other_sessions_and_is_told(boss, mailoutbox):
    here, there, api = browser(boss), browser(boss), program(boss)
    here.post(here.get("/admin/password_change/").url, NEW_PASSWORD | {"oldpassword": PASSWORD})
    assert [is_in(each) for each in (here, there, api)] == [True, False, True]
    assert "パスワードが変更" in mailoutbox[0].body


def test_a_reset_ends_sessions_tokens_and_a_change_of_address(user, mailoutbox):
    intruder, api = again(browser(user)), program(user)
    intruder.post("/accounts/email/", {"email": "intruder@example.com", "action_add": ""})
    reset_password(user, mailoutbox)
    assert (is_in(intruder), is_in(api)) == (False, False)
    Client().post(link_in(mailoutbox[0]))
    assert User.objects.get().email == "user@example.com"


def test_a_password_set_by_the_operator_is_a_reset(user):
    api = program(user)
    user.set_password("another long one")
    user.save()
    assert not is_in(api)


@pytest.mark.parametrize("flag", ["is_active", "is_staff", "is_superuser"])
def test_a_leavers_token_stays_dead_when_they_come_back(boss, flag):
    api = program(boss, "readings:write")
    assert meters_work(api)
    for value in False, True:
        setattr(boss, flag, value)
        boss.save()
    assert not meters_work(api)


def test_a_token_is_refused_however_its_owner_left(boss):
    api = program(boss, "readings:write")
    User.objects.update(is_staff=False)
    assert not meters_work(api)


def test_a_leavers_session_stays_dead_when_they_come_back(user):
    ensure_roles()
    worker = make_user("worker@example.com", FIELD)
    clients, roles = [browser(worker), browser(user)], list(worker.groups.all())
    worker.groups.clear()
    worker.groups.set(roles)
    for user.is_active in False, True:
        user.save()
    assert not any(map(is_in, clients))


def test_a_token_lasts_as_long_as_was_chosen_and_an_old_one_has_no_end(user, wait):
    old = program(user)
    Token.objects.update(expires_at=None)
    asked = {"name": "家計簿", "scope": "account:read", "days": 30}
    page = again(browser(user)).post("/account/tokens/", asked)
    assert "有効期限：20" in page.text
    new = Client(headers={"Authorization": f"Bearer {page.context['secret']}"})
    wait(days=29)
    assert is_in(new)
    wait(days=1)
    assert not is_in(new)
    wait(days=1000)
    assert is_in(old)


def test_staff_choose_a_tokens_lifetime(boss):
    page = browser(boss).post("/admin/tasks/issue-token/", {"name": "検針", "days": 90})
    assert "有効期限" in page.text
    assert (Token.objects.get().expires_at - timezone.now()).days == 89


def test_a_revoked_token_gets_no_stored_answer(office, user):
    contract = office.contract()
    Access.objects.create(user=user, customer=contract.customer)
    api = program(user)

    def send():
        url = f"/api/v1/contracts/{contract.pk}/customer/"
        return api.patch(url, {}, "application/json", headers={"Idempotency-Key": "a"})

    assert send().status_code == 200
    assert send()["Idempotent-Replayed"]
    Token.objects.update(revoked_at=timezone.now())
    assert send().json()["code"] == "authentication_failed"


def test_exports_and_bank_details_ask_for_the_password_again(office, user, wait):
    contract = office.contract()
    Access.objects.create(user=user, customer=contract.customer)
    client, api = browser(user), f"/api/v1/contracts/{contract.pk}"
    pages = "/account/data.json", "/usage.csv", "/payments/method/", "/payments/debit/"
    assert {client.get(page).status_code for page in pages} == {200}
    wait(minutes=6)
    for page in pages:
        assert client.get(page)["Location"] == f"/accounts/reauthenticate/?next={page}"
    # The form was opened in time.
    assert client.post("/payments/debit/").status_code == 200

    wait(minutes=5)
    origin = {"Referer": "http://testserver/payments/method/"}
    asked = client.post("/payments/card/", headers=origin).url
    assert "保存されていません" in client.get(asked).text
    assert not Method.objects.exists()
    for action in "debit", "slips":
        assert client.post(f"{api}/{action}/").json()["code"] == "password_needed"
    assert program(user).post(f"{api}/slips/").status_code == 204

    assert client.post(asked, {"password": PASSWORD}).url == origin["Referer"]
    assert {client.get(page).status_code for page in pages} == {200}
    assert client.post(f"{api}/slips/").status_code == 204


def test_secrets_are_not_stored_in_the_clear(user, mailoutbox):
    client = browser(user)
    secret = enrol(client)
    assert "認証アプリが登録" in mailoutbox[0].body
    stored = {each.type: each.data for each in Authenticator.objects.all()}
    assert secret not in json.dumps(stored)
    assert not re.fullmatch("[0-9a-f]+", stored["recovery_codes"]["seed"])
    assert client.get("/accounts/2fa/recovery-codes/").status_code == 200


def test_the_upgrade_encrypts_secrets_and_they_still_work(user):
    Authenticator.objects.create(user=user, type="totp", data={"secret": SECRET})
    data = {"seed": "ab" * 40, "used_mask": 1}
    Authenticator.objects.create(user=user, type="recovery_codes", data=data)
    import_module("portal.migrations.0005_sessions").encrypt_secrets(apps, None)
    stored = json.dumps([each.data for each in Authenticator.objects.all()])
    assert SECRET not in stored
    assert data["seed"] not in stored
    page = again(browser(user)).get("/accounts/2fa/recovery-codes/")
    assert len(page.context["unused_codes"]) == 9


def test_under_another_key_a_command_leaves_a_way_in(boss, settings, client):
    totp.TOTP.activate(boss, SECRET)
    settings.SECRET_KEY = "the key of another installation"
    asked = client.post("/accounts/login/", {"login": boss.email, "password": PASSWORD}).url
    page = client.post(asked, code())
    assert (page.status_code, "reset_second_factor" in page.text) == (409, True)
    with pytest.raises(CommandError, match="No login has the address"):
        call_command("reset_second_factor", "nobody@example.com")
    call_command("reset_second_factor", "Boss@example.com", "--reason", "復元")
    assert is_in(browser(boss))
    assert Deed.objects.get(reason="復元").subject == boss.email


def test_a_customer_with_a_factor_changes_their_address_and_the_old_one_is_told(user, mailoutbox):
    totp.TOTP.activate(user, SECRET)
    client = again(browser(user))
    client.post("/accounts/email/", {"email": "new@example.com", "action_add": ""})
    client.post(link_in(mailoutbox[0]))
    assert User.objects.get().email == "new@example.com"
    assert mailoutbox[1].to == ["user@example.com"]
    assert "new@example.com" in mailoutbox[1].body


def test_an_unconfirmed_address_cannot_reset_the_password(user, mailoutbox):
    again(browser(user)).post("/accounts/email/", {"email": "typo@example.com", "action_add": ""})
    Client().post("/accounts/password/reset/", {"email": "typo@example.com"})
    assert not [mail for mail in mailoutbox if "/reset/key/" in mail.body]


def test_a_reset_link_lasts_an_hour(user, client, wait, mailoutbox):
    client.post("/accounts/password/reset/", {"email": user.email})
    wait(minutes=61)
    assert client.get(link_in(mailoutbox[0]), follow=True).context["token_fail"]


def test_the_days_work_forgets_old_sessions_and_links_that_never_left(user, wait):
    old = {"created_at": timezone.now() - timedelta(days=8), "next_attempt_at": None}
    Message.objects.create(payload="a link", priority=Message.Priority.AWAITED, **old)
    Message.objects.create(payload="12\na code", **old)
    Message.objects.create(payload="a new link", priority=Message.Priority.AWAITED)
    browser(user)
    wait(hours=2)
    browser(user)
    daily._tidy(timezone.localdate())
    assert {each.payload for each in Message.objects.all()} == {"12", "a new link"}
    assert user.sign_ins.count() == 1


def test_no_signed_in_page_may_be_stored(user):
    client = browser(user)
    for page in "/accounts/add-contract/", "/accounts/2fa/", "/prices/", "/no-such-page/":
        assert "no-store" in client.get(page).get("Cache-Control", ""), page
