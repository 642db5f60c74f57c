import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from pypdfium2 import PdfDocument

from billing.documents.statement import Statement
from billing.facts.announcements import Announcement
from contracts.models import Retailer
from tests.office import point
from tests.portal.workflows.requests.conftest import post_letters
from tests.staff import do, preview, refusal
from tests.terms import altered

URL = "/admin/tasks/schedule-edition/"


def shizuoka(changeover="last_day"):
    """From 1 June, table C costs 10 yen more a m³."""
    return altered(
        ("general-2026-01", "general-2026-06"),
        ("2026-01-01", "2026-06-01"),
        ("206.98", "216.98"),
        ('"last_day"', f'"{changeover}"'),
    )


def pallet(*changes):
    dates = ("pallet-2022-11", "pallet-2026-06"), ("2022-11-01", "2026-06-01")
    return altered(*dates, *changes, name="cde-pallet-2022-11")


def upload(source):
    return {"file": SimpleUploadedFile("new.toml", source.encode())}


def schedule(client, source):
    page = preview(client, "schedule_edition", **upload(source))
    sent = {"source": page.context["proposal"].source, "reason": "単位料金を見直します。"}
    do(client, "schedule_edition", **sent)


@pytest.fixture
def contract(office, today):
    today("05-12")
    made = office.contract(email="sample@example.com")
    office.month("05-12", 1030)
    return made


def test_staff_see_what_differs_before_anything_is_stored(contract, admin_client):
    page = preview(admin_client, "schedule_edition", **upload(shizuoka()))
    place = "plans.shizuoka-general.tables[1].tiers[3].unit_price"
    assert [place, "206.98", "216.98"] in page.context["rows"]
    assert len(page.context["rows"]) == 5  # With its id, revision and two dates.
    assert not Announcement.objects.exists()


def test_each_customer_is_told_once_even_one_who_comes_later(
    office, contract, admin_client, mailoutbox
):
    office.contract(3, plan="tobu-akita", email="other@example.com")
    schedule(admin_client, shizuoka())
    office.daily("05-13")
    assert all(part in mailoutbox[-1].body for part in ("6月1日", "見直します", "216.98", "206.98"))
    office.contract(2, email="second@example.com")
    office.daily("05-14", "05-15")
    assert [office.notices(n) for n in (1, 2, 3)] == [
        [("terms_change", "05-13", "")],
        [("terms_change", "05-14", "")],
        [],
    ]


@pytest.mark.parametrize(
    ("changeover", "charge"),
    # 19 days at 7,639 and 10 at 7,939 make 7,742.
    [("last_day", 7939), ("next_reading", 7639), ("split", 7742)],
)
def test_a_period_across_the_change_is_billed_as_the_edition_says(
    office, contract, admin_client, changeover, charge
):
    schedule(admin_client, shizuoka(changeover))
    office.month("06-10", 1060)
    statement = Statement(office.last_bill())
    assert sum(item.amount for item in statement.items) == charge
    page = office.customer(contract).get(f"/bills/{statement.bill.number}/")
    assert ("改定前の約款による料金" in page.text) == (changeover == "split")
    office.month("07-10", 1090)
    assert office.bills("charge", "tax")[1:] == [(charge, charge // 11), (7939, 721)]


def test_an_edition_is_refused_when_customers_cannot_be_told_in_time(contract, admin_client, today):
    today("05-22")
    assert "5月22日" in refusal(admin_client, "schedule_edition", **upload(shizuoka()))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("id = ", "TOML"),
        (altered(), "すでに"),
        (shizuoka().replace("days = 30", "days = x"), "TOML"),
    ],
)
def test_a_bad_file_says_why(contract, admin_client, source, cause):
    assert cause in refusal(admin_client, "schedule_edition", **upload(source))


def test_a_discount_that_is_in_use_cannot_be_dropped(office, admin_client, today):
    today("05-12")
    office.contract(plan="cde-pallet-b", discount="double")
    assert "double" in refusal(
        admin_client, "schedule_edition", **upload(pallet(("double", "twin")))
    )


@pytest.mark.parametrize(("basic", "can_leave"), [("9_999", True), ("1", False)])
def test_a_price_rise_gives_the_right_to_leave(
    office, admin_client, today, mailoutbox, basic, can_leave
):
    today("05-12")
    office.contract(plan="cde-pallet-a", email="sample@example.com")
    before, after = pallet().split("basic = ", 1)
    schedule(admin_client, f"{before}basic = {basic},{after.split(',', 1)[1]}")
    office.daily("05-13")
    body = mailoutbox[-1].body
    assert ("5月22日" in body, "5月31日" in body) == (can_leave, can_leave)


def test_a_withdrawn_edition_prices_nothing_and_customers_hear_of_it(
    office, contract, admin_client
):
    schedule(admin_client, shizuoka())
    office.contract(2)
    office.daily("05-13")
    announced = Announcement.objects.get().pk
    do(admin_client, "withdraw_edition", announced)
    assert refusal(admin_client, "withdraw_edition", announced)
    office.daily("05-14", "05-15")
    assert office.notices() == [("terms_withdrawn", "05-14", "")]
    assert office.notices(2, "unsent") == []
    office.month("06-10", 1060)
    assert office.bills()[-1] == (30, 7639)


def test_a_paper_notice_with_seasonal_tables_fits_one_sheet(office, admin_client, today):
    today("05-12")
    office.contract(plan="cde-pallet-b")
    schedule(admin_client, pallet(("basic = ", "basic = 1")))
    office.daily("05-13")
    (page,) = PdfDocument(admin_client.post("/admin/tasks/print-notices/").getvalue())
    assert "変更前の料金" in page.get_textpage().get_text_range()


def test_a_time_of_use_price_change_is_announced_with_its_prices(
    office, admin_client, today, mailoutbox
):
    today("05-12")
    volumes = {"max_hourly": 10, "day_volume": 900, "night_volume": 100}
    office.contract(plan="miyazaki-tou-b2", email="sample@example.com", **volumes)
    dates = ("b-2019-10", "b-2026-06"), ("_date = 2019-10-01", "_date = 2026-06-01")
    later = ("_end = 2019-10-01", "_end = 2026-06-01"), ("flow_price = ", "flow_price = 1")
    schedule(admin_client, altered(*dates, *later, name="miyazaki-tou-b-2019-10"))
    office.daily("05-13")
    new, old = mailoutbox[-1].body.split("変更前")
    assert ("1,979" in new, " 979" in old) == (True, True)


def test_a_change_of_formula_or_deadline_is_announced_with_its_figures(
    office, contract, admin_client, mailoutbox
):
    source = shizuoka().replace("83_090", "80_000").replace("\ndays = 30", "\ndays = 25")
    schedule(admin_client, source)
    office.daily("05-13")
    assert all(each in mailoutbox[-1].body for each in ("80,000", "83,090", "25日", "30日"))


def test_the_document_after_a_change_of_terms_goes_on_its_first_day(
    office, contract, admin_client, mailoutbox
):
    Retailer.objects.update(address="見本市本社町1")
    schedule(admin_client, shizuoka())
    office.daily("05-31", "06-02")
    assert office.notices()[-1] == ("terms_changed", "06-01", "")
    body = mailoutbox[-1].body
    named = "静岡ガス", "見本市本社町1", "2026年4月11日", "216.98", point(), "2(3)②"
    assert all(each in body for each in named)


def test_a_change_of_wording_alone_needs_no_document_afterwards(office, contract, admin_client):
    schedule(admin_client, shizuoka().replace("216.98", "206.98").replace('"17(3)"', '"17(4)"'))
    office.daily("05-31", "06-01")
    assert [kind for kind, *_ in office.notices()] == ["terms_change"]


def test_a_notice_of_new_terms_that_missed_its_day_is_put_before_staff(office, admin_client, today):
    today("05-12")
    office.contract(start_date="2026-05-12")
    schedule(admin_client, shizuoka())
    office.daily("05-31")
    assert office.command("audit", "--on", "2026-05-31") == []
    with pytest.raises(CommandError):
        office.command("audit", "--on", "2026-06-01")
    assert [row["check"] for row in office.printed] == ["not_told"]


@pytest.mark.parametrize(
    ("posted", "new_from"), [("05-22", 1), ("05-23", 2), ("06-20", 2), ("06-22", 3), (None, 4)]
)
def test_a_rise_that_may_be_refused_waits_for_each_customers_notice(
    office, admin_client, today, posted, new_from
):
    """30 m³ cost 1,022.38 + 30 × (126.42 + 29.93), and then 20 yen a m³ more.

    Posted on 23 May it is a day late: they may leave until 2 June, and their day is 12 June. The
    bill from 11 June is then still at the old price, though it is not for those told in time.
    """
    today("05-12")
    office.contract(plan="cde-pallet-a", start_date="2026-05-12")
    schedule(admin_client, pallet(("126.42", "146.42")))
    office.daily("05-13")
    if posted:
        today(posted)
        post_letters(admin_client)
    today("09-10")
    for n, day in enumerate(("06-10", "07-10", "08-10", "09-10"), 1):
        office.read(day, 1000 + 30 * n)
    office.bill("09-10")
    assert office.bills("charge") == [(5712,)] * new_from + [(6312,)] * (4 - new_from)


def test_a_rise_is_taken_back_when_its_letter_comes_back(office, admin_client, today):
    today("05-12")
    contract = office.contract(plan="cde-pallet-a", start_date="2026-05-12")
    schedule(admin_client, pallet(("126.42", "146.42")))
    office.daily("05-13")
    today("05-14")
    post_letters(admin_client)
    today("07-10")
    office.month("06-10", 1030)
    office.month("07-10", 1060)
    assert office.bills("charge") == [(5712,), (6312,)]
    do(admin_client, "letter_returned", contract.notices.get(kind="terms_change").pk)
    office.bill("07-10")
    assert office.bills("charge") == [(5712,)] * 2
    assert office.books_are_true()


def test_a_late_notice_of_a_rise_gives_its_own_days_and_the_page_agrees(
    office, admin_client, today
):
    today("05-12")
    contract = office.contract(plan="cde-pallet-a")
    schedule(admin_client, pallet(("126.42", "146.42")))
    office.daily("05-13")
    today("06-10")
    words = post_letters(admin_client)
    assert all(day in words for day in ("6月20日までに", "6月29日に終了", "6月30日以降"))
    assert "6月29日" in office.customer(contract).get("/requests/").text


@pytest.fixture
def two_editions(office, admin_client, today):
    """A rise on 1 June, and on 1 July an edition with the same prices. The customer has no mail."""
    today("05-12")
    office.contract(plan="cde-pallet-a", start_date="2026-05-12")
    rise = pallet(("126.42", "146.42"))
    for source in rise, rise.replace("2026-06", "2026-07"):
        schedule(admin_client, source)
    return rise


def test_a_later_edition_does_not_end_the_wait_for_a_rises_notice(office, two_editions, today):
    office.daily("05-13")
    today("08-10")
    for n, day in enumerate(("06-10", "07-10", "08-10"), 1):
        office.read(day, 1000 + 30 * n)
    office.bill("08-10")
    assert office.bills("charge") == [(5712,)] * 3


def test_editions_are_withdrawn_last_first_and_their_ids_are_not_used_again(
    two_editions, admin_client
):
    first, second = Announcement.objects.order_by("pk")
    assert second.edition in refusal(admin_client, "withdraw_edition", first.pk)
    for each in second, first:
        do(admin_client, "withdraw_edition", each.pk)
    assert first.edition in refusal(admin_client, "schedule_edition", **upload(two_editions))
