"""One retailer's staff, one role's columns, and the trail of who looked."""

import pytest
from django.contrib.auth.models import Group, Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import override_settings
from django.urls import reverse

from billing.books.money.bank_files import Batch
from billing.books.money.payments import Method, Payment
from billing.facts.readings import Reading
from billing.payments.bank_statements.models import StatementLine
from billing.runs.holds import StrayGas
from contracts.models import Contract
from portal.demo.bank import answer
from portal.logins.models import User
from portal.logins.roles import AUDIT, BILLING, COLLECTIONS, RECEPTION, SAFETY
from portal.oversight.models import Approval, Deed
from portal.staff.base.admins import admin_url
from tests.office import PASSWORD, contract_row, point
from tests.staff import do, preview, refusal, signed_in, upload, working_for

NUMBER = "1112223"
MANDATE = {"bank": "0001", "branch": "001", "account_number": NUMBER, "holder": "ミホン"}
OUR_BANK = {"bank": "0001", "branch": "001", "account_type": "1", "holder": "ミホンガス"}


@pytest.fixture
def theirs(office, today):
    """静岡's, with 7,639 yen owed and a mandate."""
    today("05-20")
    contract = office.contract(email="sample@example.com")
    office.month("05-12", 1030)
    office.load("mandates", [MANDATE | {"supply_point": point()}])
    return contract


@pytest.fixture
def ours(office, theirs):
    return office.contract(2, plan="tobu-akita")


@pytest.fixture
def limited(ours):
    return working_for(ours.customer.retailer, RECEPTION, BILLING, COLLECTIONS, AUDIT)


def problems(page):
    return page.context["report"].problems


def test_a_superuser_chooses_a_logins_retailers(theirs, ours, clerk, admin_client):
    rights = {
        "is_active": "on",
        "is_staff": "on",
        "groups": clerk.user.groups.get().pk,
        "change_reason": "異動",
    }
    for chosen, count in ([ours.customer.retailer_id], 1), ([], 2):
        admin_client.post(admin_url(clerk.user), rights | {"retailers": chosen})
        assert clerk.get("/admin/contracts/contract/").context["cl"].result_count == count


def test_a_file_reaches_only_the_uploaders_retailer(office, limited):
    rows = [{"supply_point": point(n), "date": "2026-05-19", "value": 1040} for n in (1, 2, 3)]
    known, unknown = problems(upload(limited, "readings", rows))
    assert known.partition("1")[2] == unknown.partition("3")[2]
    assert not problems(upload(limited, "readings", rows[1:2]))
    assert Reading.objects.filter(value=1040).get().contract.premises.supply_point == point(2)

    assert problems(upload(limited, "payments", [rows[0] | {"amount": 1, "reference": "1"}]))
    assert problems(upload(limited, "contracts", [contract_row(4)]))
    assert not problems(upload(limited, "contracts", [contract_row(4, plan="tobu-akita")]))
    assert (Payment.objects.count(), Contract.objects.count()) == (0, 3)


def test_a_place_that_changed_retailer_is_each_ones_for_its_own_days(office, theirs, limited):
    office.month("05-15", 1035, "switch_out")
    office.contract(plan="tobu-akita", start_date="2026-05-16", start_value=1035, opens="switch_in")
    row = {"supply_point": point(), "value": 1040}
    assert problems(upload(limited, "readings", [row | {"date": "2026-05-14"}]))
    assert not problems(upload(limited, "readings", [row | {"date": "2026-05-19"}]))
    # It could be taken for the earlier retailer's unpaid bill.
    paid = {"supply_point": point(), "date": "2026-05-19", "amount": 7639, "reference": "1"}
    assert problems(upload(limited, "payments", [paid]))
    assert "ほかの事業者" in refusal(limited, "correct_pressure", theirs.first_meter_id, pressure=5)


def test_a_former_retailer_sees_a_place_but_no_longer_keeps_it(office, theirs):
    office.month("05-15", 1035, "switch_out")
    office.contract(plan="tobu-akita", start_date="2026-05-16", start_value=1035, opens="switch_in")
    former = working_for(theirs.customer.retailer, BILLING, SAFETY)
    for record in theirs.premises, theirs.first_meter:
        url = admin_url(record)
        history = former.get(url.replace("change/", "history/"))
        assert [each.status_code for each in (former.get(url), former.post(url), history)] == [
            200,
            403,
            403,
        ]
    facts = {
        "premises": theirs.premises,
        "during": "vacancy",
        "volume": 9,
    }
    early, _late = (
        StrayGas.objects.create(since_date=day, date=day, **facts)
        for day in ("2026-05-14", "2026-05-19")
    )
    assert list(former.get("/admin/billing/straygas/").context["cl"].result_list) == [early]


def test_an_approved_file_reaches_no_further_than_its_uploader(office, limited, collector):
    row = {"date": "2026-05-19", "amount": 7639}
    own = row | {"supply_point": point(2), "reference": "1", "retailer_delay": 1}
    page = upload(limited, "payments", [own, row | {"supply_point": point(), "reference": "2"}])
    limited.post(page.wsgi_request.path, {"upload": page.context["upload"].pk, "skip": ""})
    do(collector, "approve", Approval.objects.get().pk)
    assert (office.balance(), office.balance(2)) == (7639, -7639)

    upload(limited, "mandates", [MANDATE | {"supply_point": point(2)}])
    limited.user.retailers.clear()
    assert "失効" in refusal(collector, "approve", Approval.objects.get(approved=None).pk)


def test_an_auditor_sees_the_downloads_of_their_own_retailers_staff(theirs, limited):
    page = upload(limited, "mandates", [MANDATE | {"supply_point": point()}])
    limited.user.retailers.add(theirs.customer.retailer)
    limited.post(page.wsgi_request.path, {"upload": page.context["upload"].pk, "rejects": ""})
    one = working_for(theirs.customer.retailer, AUDIT)
    seen = (
        each.get("/admin/portal/deed/?kind__exact=look").context["cl"] for each in (limited, one)
    )
    assert [each.result_count for each in seen] == [1, 0]


def test_another_retailers_bank_files_are_refused(office, theirs, limited, collector):
    retailer = theirs.customer.retailer
    do(
        collector,
        "bank_settings",
        retailer.pk,
        sender_code="1234567890",
        number="7654321",
        **OUR_BANK,
    )
    assert refusal(limited, "request_debits", retailer=retailer.pk, date="2026-05-27")
    do(collector, "request_debits", retailer=retailer.pk, date="2026-05-27")
    result = SimpleUploadedFile("result.txt", answer(bytes(Batch.objects.get().content), {}))
    assert refusal(limited, "post_results", file=result)

    statement = [{"日付": "2026-05-19", "入金額": 7639, "摘要": "ミホン"}]
    assert "担当する事業者" in upload(limited, "statement", statement).text
    assert (Payment.objects.count(), StatementLine.objects.count()) == (0, 0)


def test_money_cannot_be_given_to_another_retailers_contract(office, limited):
    payment = office.pay("05-20", 500, n=2)
    assert refusal(limited, "assign_payment", payment.pk, supply_point=point())
    assert office.balance() == 7639


def test_an_approval_is_not_seen_or_decided_at_another_retailer(theirs, limited, collector):
    preview(collector, "write_off", theirs.pk, amount=639)
    assert preview(limited, "approve", Approval.objects.get().pk).status_code == 404
    assert not limited.get("/admin/portal/approval/").context["cl"].result_count


@pytest.mark.parametrize("name", "fuel_prices upload_prices start_run add_holiday what_if".split())
def test_what_the_retailers_share_is_for_staff_of_them_all(limited, clerk, name):
    url = reverse(f"staff:{name}")
    assert (limited.get(url).status_code, clerk.get(url).status_code) == (403, 200)
    assert url not in limited.get("/admin/").text


@pytest.mark.parametrize(
    ("url", "query"),
    [
        ("portal/user", "password__startswith=md5"),
        ("core/message", "payload__contains=1"),
        ("billing/method", f"details__number={NUMBER}"),
        ("contracts/contract", "start_value__gte=0"),
        ("auth/group", "name__startswith=a"),
    ],
)
def test_a_list_filters_only_on_what_it_shows(theirs, admin_client, url, query):
    page = admin_client.get(f"/admin/{url}/?{query}")
    assert page.status_code == 400 or page.url.endswith("?e=1")


def test_the_safety_role_sees_no_money(office, theirs, collector):
    office.load(
        "payments", [{"supply_point": point(), "date": "2026-05-20", "amount": 1, "reference": "1"}]
    )
    do(collector, "end_method", Method.objects.get().pk)
    office.daily("07-05")
    reminder = theirs.notices.get(kind="reminder")
    safety = signed_in("safety@example.com", SAFETY)
    for url in admin_url(theirs), admin_url(theirs.customer), admin_url(reminder):
        assert ("7,63" in collector.get(url).text, "7,63" in safety.get(url).text) == (True, False)
    assert reminder not in safety.get("/admin/billing/notice/").context["cl"].result_list


@pytest.mark.parametrize("role", [RECEPTION, BILLING, AUDIT, COLLECTIONS])
def test_whole_account_numbers_are_for_collections(office, theirs, collector, role):
    do(collector, "apply_for_debit", theirs.pk, **OUR_BANK, number=NUMBER)
    do(collector, "activate_method", Method.objects.get(status="pending").pk)
    client = signed_in("role@example.com", role)
    records = (
        theirs,
        theirs.customer,
        *Method.objects.all(),
        *Approval.objects.all(),
        *Deed.objects.all(),
    )
    urls = [*map(admin_url, records), reverse("staff:personal_data", args=[theirs.customer_id])]
    assert any(NUMBER in client.get(url).text for url in urls) == (role == COLLECTIONS)


def trail(kind):
    return list(Deed.objects.filter(kind=kind).order_by("pk"))


def test_the_trail_has_sign_ins_and_failures_but_no_typed_secret(office, clerk, client):
    for login, password in (
        (clerk.user.email, "wrong"),
        ("secret@example.com", "wrong"),
        (clerk.user.email, PASSWORD),
    ):
        client.post("/accounts/login/", {"login": login, "password": password})
    client.post("/accounts/logout/")
    assert [(d.title, d.by, d.subject) for d in trail("sign_in")] == [
        ("ログイン失敗（パスワード）", None, clerk.user.email),
        ("ログイン失敗（パスワード）", None, ""),
        ("ログイン", clerk.user, ""),
        ("ログアウト", clerk.user, ""),
    ]
    assert {deed.ip_address for deed in trail("sign_in")} == {"127.0.0.1"}


def test_the_trail_has_rights_before_and_after(office, clerk, admin_client, admin_user):
    role = Group.objects.get(name=AUDIT)
    rights = {"is_active": "on", "is_staff": "on", "is_superuser": "on"}
    admin_client.post(admin_url(clerk.user), rights | {"groups": role.pk, "change_reason": "昇格"})
    (deed,) = trail("rights")
    assert (deed.by, deed.subject, deed.reason) == (admin_user, clerk.user.email, "昇格")
    (listing,) = admin_client.get(admin_url(deed)).context["listings"]
    assert [row[2:] for row in listing.rows] == [("いいえ", "はい"), (BILLING, AUDIT)]

    granted = Permission.objects.get(codename="add_refund")
    admin_client.post(admin_url(role), {"name": AUDIT, "permissions": granted.pk})
    changes = trail("rights")[-1].changes
    assert ["add_refund", "", "はい"] in changes
    assert ["view_deed", "はい", ""] in changes

    office.command("createsuperuser", "--noinput", "--email", "root@example.com")
    assert trail("rights")[-1].subject == str(User.objects.get(email="root@example.com"))


def test_an_auditor_finds_who_looked_at_a_customer(office, theirs, collector):
    collector.get("/admin/contracts/contract/", {"q": "見本"})
    collector.get(admin_url(theirs.customer))
    collector.get(reverse("staff:invoice", args=[office.last_bill().pk]))
    b"".join(collector.get(reverse("staff:export_balances")))
    office.command("export", "bills")
    looks = trail("look")
    assert [(d.by, d.reason) for d in looks] == [
        *((collector.user, sought) for sought in ("見本", "", "", "balances")),
        (None, "bills"),
    ]
    auditor = signed_in("audit@example.com", AUDIT)
    found = auditor.get("/admin/portal/deed/", {"q": point(), "kind__exact": "look"})
    assert set(found.context["cl"].result_list) == set(looks[1:3])


def test_exports_and_bank_details_ask_staff_for_the_password_again(theirs, collector, today):
    preview(collector, "apply_for_debit", theirs.pk, **OUR_BANK, number=NUMBER)
    preview(collector, "activate_method", Method.objects.get(status="pending").pk)
    approver = signed_in("second@example.com", COLLECTIONS)
    urls = [
        reverse("staff:export_balances"),
        reverse("staff:upload_mandates"),
        reverse("staff:personal_data", args=[theirs.customer_id]),
        reverse("staff:bank_settings", args=[theirs.customer.retailer_id]),
        *(
            reverse(f"staff:{name}", args=[theirs.pk])
            for name in ("apply_for_debit", "bank_refund")
        ),
        reverse("staff:approve", args=[Approval.objects.get().pk]),
    ]
    today("05-20", "12:11")
    with override_settings(PASSWORD_AGAIN_MINUTES=5):
        for url in urls:
            for send in approver.get, approver.post:
                assert send(url).url.startswith("/accounts/reauthenticate/"), url
        approver.post("/accounts/reauthenticate/", {"password": PASSWORD})
        assert {approver.get(url).status_code for url in urls} == {200}


def test_giving_rights_asks_for_the_password_again(
    office, today, admin_client, admin_user, settings
):
    settings.PASSWORD_AGAIN_MINUTES = 0
    tasks = reverse("staff:issue_token"), reverse("staff:reset_second_factor", args=[admin_user.pk])
    for url in *tasks, admin_url(admin_user), "/admin/portal/user/add/", "/admin/auth/group/add/":
        assert admin_client.get(url).url.startswith("/accounts/reauthenticate/"), url


def test_a_list_that_is_posted_to_is_on_the_trail_and_takes_only_real_keys(theirs, collector):
    collector.post("/admin/contracts/customer/?q=見本")
    assert [deed.reason for deed in trail("look")] == ["見本"]
    for key in "abc", "9" * 30:
        chosen = {"action": "approve", "_selected_action": key}
        assert collector.post("/admin/billing/method/", chosen).status_code == 400
