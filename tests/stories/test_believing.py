"""Nothing implausible is stored in silence."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from billing.books.money.payments import Payment
from billing.facts.prices import FuelPrice, HeatValue, Subsidy
from billing.payments.recording import payment_for, record
from billing.payments.stores.slips import slip_for
from billing.receivables.cases import Pause
from tests.billing.reports.audit.conftest import day, found
from tests.office import contract_row, point, to_csv
from tests.staff import do, preview, refusal
from tests.stories.conftest import kinds, late_amounts, stage

AHEAD = "/admin/billing/payment/?suspense=ahead"


def send(office, date, amount=7639, reference="A", n=1):
    row = {"supply_point": point(n), "date": date, "amount": amount, "reference": reference}
    office.load("payments", [row])


def listed(client, path):
    return client.get(path).context["cl"].result_count


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("start_date", "2062-04-11"),
        ("start_date", "2025-04-11"),
        ("end_date", "2062-04-11"),
        ("last_survey", "2027-04-11"),
        ("meter_expires", "2062-04"),
    ],
)
def test_a_contracts_unlikely_date_is_stored_with_a_warning(office, today, column, value):
    today("04-11")
    office.contract(2, last_survey="2023-01-10", meter_expires="2035-03", end_date="2026-08-31")
    assert "Check" not in office.stderr
    office.contract(**{column: value})
    assert f"column {column}, such as {value}" in office.stderr


@pytest.mark.parametrize(
    ("column", "usual", "odd"),
    [("previous_usage", 1000, 23_000), ("annual_volume", 12_000, 360_000), ("pressure", 100, 981)],
)
def test_so_is_a_figure_that_no_household_has(office, column, usual, odd):
    office.contract(2, **{column: usual})
    assert "very high" not in office.stderr
    office.contract(**{column: odd})
    assert f"very high {column.replace('_', ' ')}" in office.stderr


def test_the_admins_preview_shows_the_warning(office, admin_client):
    content = to_csv([contract_row(start_date="2062-04-11")]).encode()
    page = preview(admin_client, "upload_contracts", file=SimpleUploadedFile("c.csv", content))
    assert "2行目の2062-04-11" in page.text


def test_a_far_date_in_a_staff_form_is_stored_only_once_confirmed(story, owing, collector):
    page = preview(collector, "later_date", owing.pk, until="2062-06-30")
    assert "2062年6月30日" in page.text
    preview(collector, "later_date", owing.pk, until="2063-06-30", seen=page.context["seen"])
    assert not Pause.objects.exists()
    preview(collector, "later_date", owing.pk, until="2062-06-30", seen=page.context["seen"])
    assert Pause.objects.get().until_date.year == 2062


def test_a_payment_dated_a_year_ahead_is_listed_and_pays_nothing(story, office, owing, collector):
    story.today("05-20")
    for _repeat in range(2):
        send(office, "2027-05-20")
    assert (office.balance(), late_amounts(owing), office.books_are_true()) == (7639, [], True)
    assert (listed(collector, AHEAD), listed(collector, AHEAD.replace("ahead", "1"))) == (1, 0)
    assert "2027" not in office.customer(owing).get("/payments/").text
    waiting = Payment.objects.get()
    assert refusal(collector, "assign_payment", waiting.pk, supply_point=point())
    story.do("reverse_payment", waiting)
    send(office, "2026-05-20")
    office.daily("2027-05-20")
    assert (office.balance(), listed(collector, AHEAD)) == (0, 0)


def test_it_counts_when_its_day_comes_and_is_still_its_payers(story, office, owing):
    story.today("05-20")
    payer = owing.holder
    send(office, "2026-06-25")
    assert "count only when their day comes: 1" in office.stderr
    story.change_name(owing)
    office.daily("06-24")
    assert office.balance() == 7639
    office.daily("06-25")
    # 6,945 yen before tax, for the 14 days since 06-11, at 0.0274%.
    assert (office.balance(), late_amounts(owing), Payment.objects.get().holder) == (0, [26], payer)


def test_the_notices_go_on_but_no_stop_until_staff_have_seen_to_it(story, office, owing, collector):
    send(office, "2027-05-20")
    story.warn()
    assert kinds(office) == ["reminder", "stop_notice_1", "stop_notice_2"]
    assert "先の日付" in refusal(collector, "approve_case", owing.cases.get().pk)
    story.do("reverse_payment", Payment.objects.get())
    story.do("approve_case", owing.cases.get())
    assert stage(owing) == "ordered"


@pytest.mark.parametrize(("then", "balance"), [("final", 0), ("cancelled", 7639)])
def test_a_stores_payment_waits_for_its_day(story, office, owing, then, balance):
    story.today("05-20")
    story.take_slips(owing)
    code = slip_for(owing.bills.get(), day("05-20")).barcode.digits
    for kind in "provisional", then:
        row = {"kind": kind, "date": "2026-05-25", "time": "1200", "barcode": code}
        office.load("store_payments", [row])
        assert office.balance() == 7639
    office.daily("05-25")
    assert office.balance() == balance


def test_a_debit_reported_early_is_still_out_until_its_day(story, office, owing):
    story.mandate()
    story.post(story.write("06-26", on="06-10"), on="06-15")
    assert "count only when their day comes: 1" in office.stderr
    office.daily("06-15")
    assert (office.balance(), kinds(office), found("06-15")) == (7639, [], [])
    with pytest.raises(CommandError, match="nothing to put"):
        story.write("06-29", on="06-16")
    office.daily("06-26")
    assert (office.balance(), late_amounts(owing), found("06-26")) == (0, [], [])


def test_the_counter_takes_no_day_ahead_and_asks_about_ten_times_the_debt(story, owing, collector):
    story.today("05-20")
    assert refusal(collector, "take_payment", owing.pk, amount=7639, date="2027-05-20")
    page = preview(collector, "take_payment", owing.pk, amount=76_390, date="2026-05-20")
    assert ("76,390円" in page.text, owing.payments.count()) == (True, 0)
    send(story.office, "2026-05-20", 76_390)
    assert "far above what is owed: 1" in story.office.stderr


@pytest.mark.parametrize("references", [("000123", "123"), ("123", "000123"), ("0", "000")])
def test_a_reference_that_has_lost_its_zeros_is_the_same_payment(office, owing, references):
    for reference in references:
        send(office, "2026-05-20", 3000, reference)
    assert office.balance() == 4639
    with pytest.raises(CommandError):
        send(office, "2026-05-20", 3001, references[1])


def test_the_same_reference_on_another_day_is_another_payment(story, office, owing):
    story.today("05-22")
    for date in "2026-05-21", "2026-05-20", "2026-05-21", "2026-05-22":
        send(office, date, 2000, "123")
    assert "repeat another but for its date: 1" in office.stderr
    story.do("reverse_payment", owing.payments.get(date="2026-05-20"))
    assert office.balance() == 7639 - 2 * 2000


def test_both_stay_repeats_where_padded_and_bare_are_already_stored(office, owing):
    for reference, amount in ("0123", 1000), ("123", 2000):
        facts = {"reference": reference, "supply_point": point()}
        record([payment_for(owing, "transfer", day("05-20"), amount, **facts)], day("05-20"))
    for reference, amount in ("0123", 1000), ("123", 2000), ("123", 1000):
        send(office, "2026-05-20", amount, reference)
    assert office.balance() == 4639


@pytest.mark.parametrize(("lng", "is_doubted"), [(826_200, True), (8262, True), (82_620, False)])
def test_an_unlikely_fuel_price_is_doubted_with_no_other_month(
    office, clerk, today, lng, is_doubted
):
    today("05-01")
    FuelPrice.objects.all().delete()
    office.load("prices", [{"from_month": "2026-01", "to_month": "2026-03", "lng": lng}])
    assert ("Check its digits" in office.stderr) == is_doubted
    FuelPrice.objects.all().delete()
    preview(clerk, "fuel_prices", first_month="2026-01", fuel_lng=lng)
    assert FuelPrice.objects.exists() != is_doubted
    do(clerk, "fuel_prices", first_month="2026-01", fuel_lng=lng)
    assert FuelPrice.objects.get().yen_per_tonne == lng


def test_so_is_a_usual_price_that_is_far_from_its_neighbours(office):
    FuelPrice.objects.filter(first_month="2026-01-01").delete()
    office.load("prices", [{"from_month": "2026-01", "to_month": "2026-03", "lng": 182_620}])
    assert "182,620 yen a tonne is far from the 82,620" in office.stderr


@pytest.mark.parametrize(
    ("task", "entered", "is_doubted"),
    [
        ("subsidy", {"yen": 18}, False),
        ("subsidy", {"yen": 180}, True),
        ("subsidy", {"yen": "1.8"}, True),
        ("subsidy", {"yen": 18, "last": "2028-05"}, True),
        ("subsidy", {"yen": 18, "below": 10}, True),
        ("heat_value", {"mean": "44.1"}, False),
        ("heat_value", {"mean": "14.1"}, True),
        ("heat_value", {"mean": "44.1", "month": "2026-06"}, True),
    ],
)
def test_an_unlikely_subsidy_or_heat_value_waits_for_confirmation(
    office, clerk, today, task, entered, is_doubted
):
    today("05-31")
    usual = dict.fromkeys(("first", "last", "month"), "2026-05")
    preview(clerk, task, retailer=office.contract().customer.retailer_id, **usual | entered)
    assert (Subsidy.objects.exists() or HeatValue.objects.exists()) != is_doubted
