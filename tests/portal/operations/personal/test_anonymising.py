"""A customer's details are planted wherever text is taken, and then looked for everywhere."""

from contextlib import suppress
from datetime import date

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from billing.advice.models import Enquiry
from billing.books.bills import Bill
from billing.books.money.bank_files import Batch
from billing.books.money.payments import Method, Payment
from billing.notices.models import Notice
from billing.payments.cards.saving import detach_cards
from contracts.models import Customer
from contracts.models.requests import Document, Request
from core.models import DeadAddress, Message
from core.personal import all_parts
from portal.demo.bank import answer
from portal.logins.models import Access
from portal.operations import personal
from portal.oversight.models import Approval, Deed
from portal.oversight.uploads import Upload
from portal.staff.base.admins import admin_url
from safety.works.models import Job
from tests.billing.payments.test_debits import post, write
from tests.billing.payments.test_statements import line, take
from tests.cards import save_card
from tests.office import PASSWORD, contract_row, make_user, point, to_csv
from tests.portal.operations.personal.searching import tables_that_know
from tests.safety.conftest import Field
from tests.safety.test_visits import photo
from tests.staff import colleague_of, do, preview, upload

NAME, KANA, PHONE, ACCOUNT = "見本 消子", "ミホン キエコ", "0540009999", "9182736"
MAIL, EARLIER_MAIL = "gone@example.com", "earlier@example.com"
ACCOUNT_NAME, ADDRESS_ONLINE = "ミホン メイギ", "192.0.2.77"
PLANTED = NAME, KANA, PHONE, ACCOUNT, MAIL, EARLIER_MAIL
WORDS = " / ".join(PLANTED)
LEAVER = {"name": NAME, "kana": KANA, "phone": PHONE, "email": MAIL}
STAYER = {"name": "見本 残郎", "kana": "ミホン ノコロウ", "phone": "0540001111"}
BANK = {"bank": "0001", "branch": "001", "account_type": "1"}


def join(office, boss):
    """Two contracts, from an uploaded file. The mail address changes once it has been used."""
    first = LEAVER | {"email": EARLIER_MAIL, "customer_number": "C1"}
    rows = [contract_row(n, plan="miyazaki-last-resort", **first) for n in (1, 2)]
    file = SimpleUploadedFile(f"{NAME}.csv", to_csv(rows).encode("cp932"))
    checked = preview(boss, "upload_contracts", file=file).context["upload"]
    preview(boss, "upload_contracts", upload=checked.pk)
    for n in 1, 2:
        office.month("05-12", 1030, n=n)
    customer = Customer.objects.get()
    edit = LEAVER | {"change_reason": WORDS, "accesses-TOTAL_FORMS": 0, "accesses-INITIAL_FORMS": 0}
    assert boss.post(admin_url(customer), edit).status_code == 302
    assert Notice.objects.filter(contract__isnull=False, addressee__email=EARLIER_MAIL).exists()
    DeadAddress.objects.note(EARLIER_MAIL, WORDS)
    return customer.contracts.order_by("pk")


def write_in(boss, contract):
    own = Client(REMOTE_ADDR=ADDRESS_ONLINE)
    Access.objects.create(user=(login := make_user(MAIL)), customer=contract.customer)
    Client().post("/accounts/login/", {"login": MAIL, "password": "wrong"})
    own.post("/accounts/login/", {"login": login.email, "password": PASSWORD})
    asked = {"bill": contract.bills.get().number, "question": WORDS}
    own.post("/api/v1/enquiries/", asked, "application/json", headers={"Idempotency-Key": "1"})
    do(boss, "answer_enquiry", Enquiry.objects.get().pk, answer=WORDS, reason=WORDS)
    Deed.objects.create(kind=Deed.Kind.LOOK, title="検索", reason="みほんきえこ")


def pay(office, boss, first, second):
    """By debit and by transfer. Too much is paid, and goes back."""
    retailer, theirs = first.customer.retailer, BANK | {"number": ACCOUNT, "holder": ACCOUNT_NAME}
    ours = BANK | {"number": "7654321", "holder": "ミホンガス", "sender_code": "1234567890"}
    do(boss, "bank_settings", retailer.pk, line_ends="on", **ours)
    mandate = BANK | {"account_number": ACCOUNT, "holder": ACCOUNT_NAME}
    upload(boss, "mandates", [mandate | {"supply_point": point()}])
    do(colleague_of(boss), "approve", Approval.objects.latest("pk").pk)
    post(office, answer(write(office, retailer), {}))
    take(office, line(office.balance(2) + 361, "ﾐﾎﾝ ｷｴｺ"))
    waiting = Payment.objects.in_suspense().get()
    do(boss, "assign_payment", waiting.pk, supply_point=point(2), remember="on", reason=WORDS)
    do(boss, "bank_refund", second.pk, amount=361, reason=WORDS, **theirs)
    assert Approval.objects.filter(approved=True, matters__0__account__number=ACCOUNT).count() >= 2
    Deed.objects.create(kind=Deed.Kind.LOOK, title="検索", reason=ACCOUNT_NAME)
    write(office, retailer, "06-02", "05-29", kind="refunds")
    do(boss, "confirm_refunds", Batch.objects.latest("pk").pk, reason=WORDS)


def be_dealt_with(boss, contract):
    def task(name, record=contract, **data):
        do(boss, name, record.pk, reason=WORDS, **data)

    task("rebill", first="2026-05-01", last="2026-05-31")
    contract.deposits.create(amount=1, asked_date="2026-05-29", guarantor=WORDS, reason=WORDS)
    task("open_case", ground="breach")
    task("withdraw_case", contract.cases.get())
    task("protect")
    task("arrange_visit", purpose="safety", first="2026-05-29", due="2026-06-15", note=WORDS)
    Field().finish(contract.visits.get(purpose="safety"), note=WORDS, photo_1=photo())
    task("enter_customers_works", work="taps", description=WORDS)
    task("add_amount", job := Job.objects.get(), kind="repair", what=WORDS, amount=1000)
    task("end_works", job, state="refused")
    report = {"retailer": contract.customer.retailer_id, "address": "見本町9", "caller": WORDS}
    report |= {"received_at_0": "2026-05-15", "received_at_1": "09:00", "report": WORDS}
    assert boss.post(reverse("admin:safety_leakreport_add"), report).status_code == 302


def leave(office, desk, first, second):
    """One contract is passed on and the other ends. A later application is refused."""
    change = desk.enter("name_change", first, reason=WORDS, email="stays@example.com", **STAYER)
    desk.accept(change, reason=WORDS)
    desk.accept(desk.enter("move_out", second, date="2026-05-29", postcode="1000001", address=NAME))
    office.month("05-29", 1030, "move_out", n=2)
    owed = office.balance(2)
    office.pay("05-29", owed, n=2, payer=KANA)
    desk.step("refuse_request", desk.take(date="2026-06-10", **LEAVER), reason=WORDS)


def findings(office):
    with suppress(CommandError):
        office.command("audit")
    return office.printed


def anonymised(office):
    return [row["customer_number"] for row in office.command("anonymise", "--confirm")]


def test_afterwards_no_table_knows_them_and_all_else_stands(office, desk, boss, today, years_later):
    first, second = join(office, boss)
    write_in(boss, first)
    today("05-29")
    pay(office, boss, first, second)
    be_dealt_with(boss, first)
    leave(office, desk, first, second)
    before = findings(office), office.command("export", "journal"), office.balance()
    newcomers = Request.objects.filter(kind="name_change").values(*STAYER, "documents__content")
    kept = list(newcomers)

    assert tables_that_know(*PLANTED) >= {
        *("portal_upload", "billing_batch", "contracts_document", "billing_statementline"),
        *("billing_correction", "pghistory_context", "django_admin_log", "portal_deed"),
        *("portal_approval", "portal_replay", "core_message", "contracts_customerevent"),
        *("billing_method", "billing_enquiry", "billing_notice", "safety_jobline"),
    }
    assert tables_that_know(ADDRESS_ONLINE) >= {"portal_deed", "portal_signin"}
    years_later()
    assert anonymised(office) == ["C1"]
    assert tables_that_know(*PLANTED, ACCOUNT_NAME, ADDRESS_ONLINE) == set()
    assert list(newcomers) == kept
    assert kept[0]["documents__content"]
    assert Message.objects.filter(recipient="stays@example.com").exists()

    years_later(all_is_old=True)
    assert anonymised(office) == []
    today("05-29")
    assert office.books_are_true()
    assert (findings(office), office.command("export", "journal"), office.balance()) == before
    for model in filter(admin.site.is_registered, {p.model for p in all_parts() if p.whose}):
        if rows := model.objects.order_by("-pk")[:2]:
            listing = reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist")
            for url in listing, *map(admin_url, rows):
                assert boss.get(url).status_code == 200, url


def gone(office, n=1, **details):
    contract = office.contract(n, **LEAVER | details)
    office.month("05-12", 1030, "move_out", n=n)
    office.pay("05-15", office.balance(n), n=n)
    return contract


def test_only_a_confirmed_run_is_on_the_trail_and_it_names_nobody(office, years_later):
    gone(office)
    years_later()
    lines = Deed.objects.filter(title="tanebi anonymise")
    office.command("anonymise")
    assert not lines.exists()
    assert anonymised(office)
    assert list(lines.values_list("subject", "reason", "customer")) == [("", "", None)]


def test_a_namesake_with_the_same_mail_address_loses_nothing(office, desk, years_later):
    gone(office)
    namesake = office.contract(2, **LEAVER)
    office.month("05-12", 1030, n=2)
    do(desk.client, "rebill", namesake.pk, first="2026-05-01", last="2026-05-31", reason=NAME)
    deeds, mails = (list(model.objects.order_by("pk").values()) for model in (Deed, Message))
    years_later()
    assert len(anonymised(office)) == 1
    assert set(Bill.objects.filter(contract=namesake).values_list("customer_name")) == {(NAME,)}
    assert list(Deed.objects.order_by("pk").values())[:-1] == deeds
    assert list(Message.objects.order_by("pk").values()) == mails


def test_a_newcomer_who_goes_takes_nothing_of_the_earlier_holders(office, desk, years_later):
    passed_on = office.contract(customer_number="C1", **STAYER)
    office.contract(2, customer_number="C1", **STAYER)
    office.month("05-12", 1030)
    forwarding = {"postcode": "1000001", "address": "見本の転居先"}
    desk.accept(desk.enter("name_change", passed_on, **LEAVER, **forwarding))
    office.month("05-20", 1030, "move_out")
    office.pay("05-20", office.balance())
    years_later()
    assert len(anonymised(office)) == 1
    assert tables_that_know(*PLANTED) == set()
    assert not Document.objects.exists()
    assert Request.objects.get().address == "見本の転居先"
    assert Bill.objects.earliest("pk").customer_name == STAYER["name"]
    assert Notice.objects.get(detail="leaver").words["ja"] != [personal.ANONYMOUS]


def test_a_card_is_let_go_before_its_ids_are(office, api, today, years_later):
    today("05-10")
    save_card(api, office.customer(office.contract(**LEAVER)))
    card = Method.objects.get().details
    personal.anonymise(Customer.objects.get())
    assert Method.objects.get().details == {"setup": card["setup"]}
    detach_cards(timezone.localdate())
    assert "detached" in Method.objects.get().details
    years_later(all_is_old=True)
    anonymised(office)
    assert tables_that_know(card["setup"], card["card"], card["customer"]) == set()


def test_a_former_holder_waits_from_the_day_of_the_change(office, desk, today):
    request = desk.enter("name_change", office.contract(**LEAVER), **STAYER)
    today("06-15")
    desk.accept(request)
    assert not personal.to_anonymise(date(2037, 6, 1))
    assert personal.to_anonymise(date(2037, 7, 1)).get().name == NAME


def test_someone_whose_refund_has_not_left_is_kept(office, boss, today):
    today("05-20")
    contract = gone(office)
    office.pay("05-20", 100)
    do(boss, "bank_refund", contract.pk, amount=100, number=ACCOUNT, holder=KANA, **BANK)
    assert not personal.to_anonymise(date(2040, 1, 1))


def test_more_customers_take_no_more_queries(office):
    def queries(*numbers):
        rows = [contract_row(n, email=f"sample{n}@example.com") for n in numbers]
        office.load("contracts", rows)
        with CaptureQueriesContext(connection) as made:
            personal.anonymise_all(Customer.objects.exclude(name=personal.ANONYMOUS))
        return len(made)

    assert queries(1) >= queries(*range(2, 30))


@pytest.mark.parametrize(("approved", "left"), [(None, 2), (False, 1)])
def test_the_days_work_drops_uploads_that_nobody_waits_for(office, clerk, today, approved, left):
    def upload(day):
        today(day)
        return Upload.objects.create(user=clerk.user, content=b"", created_at=timezone.now())

    _old, awaited, _new = map(upload, ("05-13", "05-13", "05-15"))
    data = {"upload": str(awaited.pk)}
    Approval.objects.create(data=data, summary=[], asked_by=clerk.user, approved=approved)
    office.daily("05-15")
    assert Upload.objects.count() == left
