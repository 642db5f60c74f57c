"""What one clerk can and cannot do with money."""

import pytest
from django.test import Client
from django.urls import reverse

from billing.books.delivery import to_post
from billing.books.money.bank_files import BankSettings, Batch
from billing.books.money.payments import Method, Refund
from billing.books.open_items import Addition
from billing.notices.models import Notice
from billing.payments.recording import write_off
from billing.payments.stores.models import StoreSettings
from core.models import Pause
from portal.logins.models import User
from portal.logins.roles import AUDIT, COLLECTIONS
from portal.oversight.models import Approval, Deed
from portal.staff.base.admins import admin_url
from portal.staff.customers.admins import ContractAdmin
from tests.office import make_user, point
from tests.staff import colleague_of, do, preview, refusal, signed_in, upload

ACCOUNT = {"bank": "0001", "branch": "001", "account_type": "1", "holder": "ミホン"}
THEIRS, THIEFS = ACCOUNT | {"number": "1112223"}, ACCOUNT | {"number": "9998887"}
MANDATE = {"supply_point": point(), "bank": "0001", "branch": "001", "holder": "ミホン"}


def waiting():
    return Approval.objects.get(approved=None)


def shown_to(client, approval):
    return client.get(reverse("staff:approve", args=[approval.pk])).text


@pytest.fixture
def second(office):
    return signed_in("second@example.com", COLLECTIONS)


@pytest.fixture
def deposit(office, owing, bank, collector, today):
    """20,000 yen that one clerk says was paid. The bill is paid, and a mandate is in use."""
    today("04-11")
    do(collector, "ask_for_deposit", owing.pk, amount=20_000)
    today("05-20")
    do(collector, "receive_deposit", owing.deposits.get().pk, amount=20_000, date="2026-05-20")
    office.pay("05-20", 7639)
    office.load("mandates", [MANDATE | {"account_number": THEIRS["number"]}])
    return owing.deposits.get()


@pytest.fixture
def in_credit(office, owing, today):
    today("05-20")
    office.pay("05-20", 10_000)
    return owing


def test_a_deposit_goes_back_once_a_second_person_has_seen_its_amount_and_account(
    deposit, collector, second
):
    preview(collector, "return_deposit", deposit.pk)
    assert (deposit.held, Refund.objects.count()) == (20_000, 0)
    page = shown_to(second, waiting())
    assert "20,000円" in page
    assert THEIRS["number"] in page
    do(second, "approve", waiting().pk)
    preview(
        collector,
        "request_refunds",
        retailer=deposit.contract.customer.retailer_id,
        date="2026-05-27",
    )
    assert Batch.objects.get().total == 20_000


def test_an_approval_lapses_when_the_account_behind_it_changes(deposit, collector, second):
    preview(collector, "return_deposit", deposit.pk)
    asked = waiting()
    do(collector, "apply_for_debit", deposit.contract_id, **THIEFS)
    do(collector, "activate_method", Method.objects.get(status="pending").pk)
    assert "失効" in refusal(second, "approve", asked.pk)
    asked.refresh_from_db()
    assert (asked.lapsed, Refund.objects.count(), deposit.held) == (True, 0, 20_000)


def test_an_approval_lapses_when_the_amount_behind_it_changes(office, deposit, collector, second):
    preview(collector, "return_deposit", deposit.pk)
    office.month("05-20", 1040)
    assert "失効" in refusal(second, "approve", waiting().pk)
    assert not Refund.objects.exists()


@pytest.mark.parametrize("leaves", ["is_active", "is_staff", "the role"])
def test_an_approval_lapses_when_its_asker_leaves(office, owing, collector, second, leaves):
    preview(collector, "write_off", owing.pk, amount=639)
    if leaves == "the role":
        collector.user.groups.clear()
    else:
        User.objects.filter(pk=collector.user.pk).update(**{leaves: False})
    assert "失効" in refusal(second, "approve", waiting().pk)
    assert office.balance() == 7639


def test_a_refund_that_the_terms_ordered_waits_in_its_file_for_a_second_person(
    office, deposit, bank, collector, second, today
):
    today("05-21")
    office.month("05-21", 1030, "move_out")
    office.daily("05-22")
    today("05-22")
    refund = Refund.objects.get()
    preview(collector, "request_refunds", retailer=bank.pk, date="2026-05-27")
    assert not Batch.objects.exists()
    assert f"{refund.amount:,}円" in shown_to(second, waiting())
    do(second, "approve", waiting().pk)
    assert Batch.objects.get().total == refund.amount


def test_the_operator_is_shown_the_refunds_that_nobody_has_approved(office, deposit, bank, today):
    today("05-21")
    office.month("05-21", 1030, "move_out")
    office.daily("05-22")
    office.command("write_bank_file", "refunds", bank.code, "2026-05-27", office.folder / "out")
    assert THEIRS["number"] in office.stderr
    assert f"{Refund.objects.get().amount:,}" in office.stderr


def test_one_clerk_cannot_have_a_refund_sent_twice_by_cancelling_its_file(
    in_credit, bank, collector
):
    do(collector, "bank_refund", in_credit.pk, amount=2361, **THEIRS)
    preview(collector, "request_refunds", retailer=bank.pk, date="2026-05-27")
    preview(collector, "cancel_batch", Batch.objects.get().pk)
    assert Batch.objects.get().status == Batch.Status.LIVE
    assert refusal(collector, "cancel_refund", Refund.objects.get().pk)
    assert THEIRS["number"] in shown_to(collector, waiting())


def test_one_clerk_cannot_make_credit_of_a_refund_that_was_paid(office, in_credit, collector):
    do(collector, "refund", in_credit.pk, amount=2361, way="cash")
    preview(collector, "cancel_refund", Refund.objects.get().pk)
    assert office.balance() == 0


@pytest.mark.parametrize("route", ["its page", "the list", "a file"])
def test_one_clerk_cannot_put_an_account_into_use(office, owing, collector, second, route):
    if route == "a file":
        upload(collector, "mandates", [MANDATE | {"account_number": THIEFS["number"]}])
    else:
        preview(collector, "apply_for_debit", owing.pk, **THIEFS)
        method = Method.objects.get()
        if route == "its page":
            preview(collector, "activate_method", method.pk)
        else:
            chosen = {"action": "approve", "_selected_action": method.pk}
            collector.post("/admin/billing/method/", chosen)
    assert not Method.objects.filter(status="active").exists()
    assert THIEFS["number"] in shown_to(second, waiting())
    do(second, "approve", waiting().pk)
    assert Method.objects.get(status="active").account.number == THIEFS["number"]


def test_the_customer_is_told_of_a_new_account_but_not_its_number(office, deposit, collector):
    def told():
        return [" ".join(n.words["ja"]) for n in Notice.objects.filter(kind="details_changed")]

    do(collector, "apply_for_debit", deposit.contract_id, **THIEFS)
    assert len(told()) == 1
    do(collector, "activate_method", Method.objects.get(status="pending").pk)
    office.pay("05-20", 500)
    do(collector, "bank_refund", deposit.contract_id, amount=500, **ACCOUNT, number="5554443")
    assert [("****887" in each, "****443" in each) for each in sorted(told(), key=len)].count(
        (True, False)
    ) == 2
    assert len(told()) == 3
    assert not [each for each in told() if "9998887" in each or "5554443" in each]


def test_the_old_address_is_told_when_staff_change_it(owing, collector):
    changed = {"name": "見本 1", "kana": "ミホン", "email": "other@example.com"}
    changed |= {"change_reason": "見本", "accesses-TOTAL_FORMS": 0, "accesses-INITIAL_FORMS": 0}
    collector.post(admin_url(owing.customer), changed)
    assert Notice.objects.get(kind="details_changed").message.recipient == "sample@example.com"


def test_one_clerk_cannot_change_our_own_accounts(bank, stores, collector, second):
    preview(collector, "bank_settings", bank.pk, sender_code="1234567890", **THIEFS)
    assert BankSettings.objects.get().account["number"] == "7654321"
    do(second, "approve", waiting().pk)
    assert BankSettings.objects.get().account["number"] == THIEFS["number"]

    codes = {"issuer_code": "999999", "client_code": "00000", "valid_days": 60}
    collector.post(admin_url(stores), codes | {"retailer": bank.pk, "change_reason": "見本"})
    preview(collector, "store_settings", bank.pk, **codes)
    assert StoreSettings.objects.get().issuer_code == "912345"
    do(second, "approve", waiting().pk)
    assert StoreSettings.objects.get().issuer_code == "999999"


@pytest.mark.parametrize(("kind", "balance"), [("credit", 0), ("deposit", 7639)])
def test_money_that_is_brought_in_by_upload_needs_a_second_person(
    office, owing, clerk, kind, balance
):
    row = {"supply_point": point(), "kind": kind, "date": "2026-05-13", "amount": 7639}
    upload(clerk, "balances", [row])
    assert (office.balance(), owing.deposits.count()) == (7639, 0)
    do(colleague_of(clerk), "approve", waiting().pk)
    assert (office.balance(), owing.deposits.count()) == (balance, kind == "deposit")


def test_one_clerk_cannot_waive_a_late_amount_by_hand_or_by_file(office, owing, collector):
    late = {"supply_point": point(), "date": "2026-07-11", "amount": 7639, "reference": "1"}
    upload(collector, "payments", [late | {"retailer_delay": 1}])
    assert office.balance() == 7639
    payment = office.pay("07-11", 7639)
    preview(collector, "excuse_payment", payment.pk)
    # 6,945 yen before tax, for 30 days at 0.0274%.
    assert Addition.objects.get().amount == 57
    assert "57円" in shown_to(colleague_of(collector), Approval.objects.latest("pk"))


def test_only_collections_see_the_whole_account_in_an_approval(in_credit, collector, clerk):
    preview(collector, "bank_refund", in_credit.pk, amount=2361, **THEIRS)
    for client in clerk, signed_in("audit@example.com", AUDIT):
        for page in client.get(admin_url(waiting())).text, shown_to(client, waiting()):
            assert "****223" in page
            assert THEIRS["number"] not in page


def test_a_page_that_does_not_ask_for_approval_cannot_move_money(
    office, owing, collector, monkeypatch
):
    def careless(self, request, record):
        write_off(record, 639, owing.start_date)

    monkeypatch.setattr(ContractAdmin, "record_context", careless)
    assert collector.get(admin_url(owing)).status_code == 403
    assert office.balance() == 7639


def test_an_excuse_does_not_move_to_another_customer_unseen(office, owing, collector, today):
    office.contract(2)
    today("07-11")
    payment = office.pay("07-11", 7639, n=2)
    do(collector, "excuse_payment", payment.pk)
    preview(collector, "assign_payment", payment.pk, supply_point=point())
    assert office.balance() == 7639
    assert point() in shown_to(collector, waiting())


@pytest.mark.parametrize(("day", "waits"), [("06-11", False), ("07-11", True)])
def test_a_bill_that_is_already_late_is_given_new_days_only_with_approval(
    owing, collector, office, today, day, waits
):
    office.daily("05-12")
    today(day)
    preview(collector, "bill_returned", office.last_bill().pk)
    assert (Approval.objects.exists(), to_post().exists()) == (waits, not waits)


def test_a_change_of_our_account_lapses_when_it_would_replace_another(bank, collector, second):
    ours = {"sender_code": "5555555555", "banks": "0009", "is_main": "on"}
    preview(collector, "bank_settings", bank.pk, **ours, **THIEFS)
    asked = waiting()
    assert "7654321" in shown_to(second, asked)
    other = ours | {"sender_code": "2222222222", "banks": "0005"}
    do(collector, "add_bank", bank.pk, **other, **THEIRS)
    assert "失効" in refusal(second, "approve", asked.pk)


def test_the_approver_is_warned_of_what_has_become_doubtful(in_credit, collector, second):
    preview(collector, "refund", in_credit.pk, amount=2361, way="cash")
    Pause.objects.create()
    assert "復元" in str(preview(second, "approve", waiting().pk).context["doubts"])
    assert not Refund.objects.exists()


def test_a_list_of_mandates_lapses_when_one_is_ended(office, owing, collector, second):
    for contract in owing, office.contract(2):
        preview(collector, "apply_for_debit", contract.pk, **THEIRS)
    ids = list(Method.objects.values_list("pk", flat=True))
    collector.post("/admin/billing/method/", {"action": "approve", "_selected_action": ids})
    preview(collector, "end_method", ids[0])
    assert "失効" in refusal(second, "approve", waiting().pk)


def test_an_approval_from_database_1_can_still_be_given(office, owing, collector, second):
    preview(collector, "write_off", owing.pk, amount=639)
    Approval.objects.update(matters=None, retailer_ids=None, permission="")
    do(second, "approve", waiting().pk)
    assert office.balance() == 7000


def test_asking_again_in_other_words_is_the_same_request(owing, collector):
    for reason in "端数", "端数のため":
        preview(collector, "write_off", owing.pk, amount=639, reason=reason)
    assert Approval.objects.count() == 1


RIGHTS = {"is_active": "on", "is_staff": "on", "is_superuser": "on"}


def make_colleague(boss, email):
    assert boss.post("/admin/portal/user/add/", RIGHTS | {"email": email}).status_code == 302
    client = Client()
    client.force_login(User.objects.get(email=email))
    return client


@pytest.fixture
def boss(office):
    client = Client()
    client.force_login(make_user("boss@example.com", is_staff=True, is_superuser=True))
    return client


def test_logins_that_one_person_made_count_as_one_until_another_vouches(
    office, owing, boss, collector
):
    first, other = (make_colleague(boss, f"{n}@example.com") for n in "ab")
    vouchings = list(Approval.objects.order_by("pk"))
    for client in first, other:
        assert refusal(client, "approve", vouchings[0].pk)
    for amount, (asker, approver) in enumerate([(boss, first), (first, boss), (first, other)], 1):
        preview(asker, "write_off", owing.pk, amount=amount)
        assert refusal(approver, "approve", Approval.objects.latest("pk").pk)
    assert office.balance() == 7639

    assert refusal(signed_in("audit@example.com", AUDIT), "approve", vouchings[0].pk)
    do(collector, "approve", vouchings[0].pk)
    do(other, "approve", Approval.objects.latest("pk").pk)
    assert office.balance() == 7636


def test_bringing_a_login_back_does_not_clear_it_of_its_maker(office, owing, boss):
    last = make_colleague(make_colleague(boss, "a@example.com"), "b@example.com")
    for is_active in "", "on":
        changed = RIGHTS | {"is_active": is_active, "change_reason": "見本"}
        assert last.post(admin_url(User.objects.get(email="a@example.com")), changed).url
    preview(boss, "write_off", owing.pk, amount=639)
    assert refusal(last, "approve", Approval.objects.latest("pk").pk)


def test_the_operator_can_vouch_for_a_new_offices_second_login(office, owing, boss):
    colleague = make_colleague(boss, "a@example.com")
    office.command("second_person", "vouch", "A@example.com", "--reason", "入社")
    preview(boss, "write_off", owing.pk, amount=639)
    do(colleague, "approve", waiting().pk)
    assert office.balance() == 7000


def test_an_office_of_one_switches_the_rule_off_in_the_open(office, owing, collector):
    office.command("second_person", "off", "--reason", "一人の事務所")
    preview(collector, "write_off", owing.pk, amount=639)
    assert (office.balance(), Approval.objects.count()) == (7000, 0)
    assert Deed.objects.get(kind="rights").reason == "一人の事務所"
    assert "二者承認は停止中" in collector.get("/admin/").text

    office.command("second_person", "on", "--reason", "増員")
    preview(collector, "write_off", owing.pk, amount=1000)
    assert office.balance() == 7000
    assert "二者承認は停止中" not in collector.get("/admin/").text
