import pytest
from allauth.mfa.totp.internal import auth as totp
from django.db import IntegrityError

from portal.logins.roles import AUDIT, COLLECTIONS
from portal.oversight.models import Approval, Deed
from portal.staff.base.admins import admin_url
from tests.office import PASSWORD, point
from tests.staff import do, preview, refusal, signed_in


@pytest.fixture
def asked(office, collector):
    contract = office.contract()
    office.month("05-12", 1030)
    for _twice in range(2):
        preview(collector, "write_off", contract.pk, amount=639)
    return Approval.objects.get()


def test_a_write_off_waits_for_a_second_person_who_may_do_it(office, asked, collector, clerk):
    assert "自分の依頼は承認できません" in refusal(collector, "approve", asked.pk)
    assert "権限" in refusal(clerk, "approve", asked.pk)
    assert office.balance() == 7639
    second = signed_in("second@example.com", COLLECTIONS)
    do(second, "approve", asked.pk)
    assert refusal(second, "approve", asked.pk)
    assert office.balance() == 7000


def test_an_approval_looks_at_the_account_again(office, asked):
    office.pay("05-20", 7639)
    assert refusal(signed_in("second@example.com", COLLECTIONS), "approve", asked.pk)
    assert (Approval.objects.get().approved, office.balance()) == (None, 0)


def test_what_was_declined_cannot_be_approved(office, asked, collector):
    do(collector, "decline", asked.pk)
    assert refusal(signed_in("second@example.com", COLLECTIONS), "approve", asked.pk)
    assert office.balance() == 7639


def test_the_database_refuses_approval_by_the_one_who_asked(asked):
    with pytest.raises(IntegrityError):
        Approval.objects.update(approved=True, decided_by=asked.asked_by)


def test_an_auditor_finds_who_changed_what_and_why(office, clerk):
    customer = office.contract().customer
    changed = {"name": "見本 改", "kana": "ミホン", "change_reason": "婚姻のため"}
    changed |= {"accesses-TOTAL_FORMS": 0, "accesses-INITIAL_FORMS": 0}
    assert clerk.post(admin_url(customer), changed).status_code == 302
    auditor = signed_in("audit@example.com", AUDIT)
    for words, count in ("婚姻", 1), ("clerk@", 1), ("離婚", 0):
        assert auditor.get("/admin/portal/deed/", {"q": words}).context["cl"].result_count == count
    (listing,) = auditor.get(admin_url(Deed.objects.get())).context["listings"]
    assert ("見本 1", "見本 改") in [row[2:] for row in listing.rows]
    assert auditor.post(admin_url(customer), changed).status_code == 403


@pytest.mark.parametrize(
    "words", ["みほん", "ﾐﾎﾝ", "見本1", "０５４０００", "見本町", "m1", point()]
)
def test_one_box_finds_a_customer_by_anything(office, clerk, words):
    contract = office.contract(phone="054-000-0001")
    office.contract(2, name="別", kana="ベツ", address="別の市")
    found = clerk.get("/admin/contracts/contract/", {"q": words}).context["cl"].result_list
    assert list(found) == [contract]


def test_a_customers_page_tells_the_story_in_time_order(office, clerk):
    contract = office.contract()
    office.month("05-12", 1030)
    office.pay("05-20", 7639)
    (story,) = (
        each for each in clerk.get(admin_url(contract.customer)).context["listings"] if each.rows
    )
    assert [row[0][5:] for row in story.rows] == ["5月20日", "5月12日", "5月12日", "4月11日"]


def test_staff_need_a_second_factor_and_are_then_asked_for_it(office, clerk, client, settings):
    settings.STAFF_SECOND_FACTOR = True
    assert clerk.get("/admin/").url == "/accounts/2fa/"
    assert office.customer(office.contract()).get("/").status_code == 200

    secret = totp.generate_totp_secret()
    totp.TOTP.activate(clerk.user, secret)
    page = client.post("/accounts/login/", {"login": clerk.user.email, "password": PASSWORD})
    assert client.get("/admin/").status_code == 302
    code = totp.hotp_value(secret, next(totp.yield_hotp_counters_from_time()))
    client.post(page.url, {"code": totp.format_hotp_value(code)})
    assert client.get("/admin/").status_code == 200
