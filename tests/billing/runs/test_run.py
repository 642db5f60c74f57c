from datetime import date, timedelta

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing.books.bills import Bill
from billing.facts.prices import FuelPrice
from billing.runs import chunks, pricing
from billing.runs.billing import bill_contracts
from billing.runs.models import Run
from contracts import locks
from contracts.models import Contract
from core.models import Message
from tests.office import FLAT, contract_row, point


def many(office, numbers):
    office.load("contracts", [contract_row(n, email=f"sample{n}@example.com") for n in numbers])
    office.load(
        "readings",
        [{"supply_point": point(n), "date": "2026-05-12", "value": 1030} for n in numbers],
    )


def test_a_reading_becomes_a_bill_its_entries_and_its_notice(office, mailoutbox):
    office.contract(email="sample@example.com")
    office.month("05-12", 1030)
    columns = "start", "end", "usage", "charge", "tax", "total", "due_date"
    assert office.bills(*columns) == [("04-11", "05-12", 30, 7639, 694, 7639, "06-11")]
    journal = [(r["debit"], r["credit"], r["amount"]) for r in office.command("export", "journal")]
    assert journal == [("receivable", "sales", "6945"), ("receivable", "tax", "694")]
    assert office.balance() == 7639
    office.daily("05-12")
    (mail,) = mailoutbox
    assert mail.subject == "【静岡ガス株式会社】2026年5月分ガス料金のお知らせ"
    assert "7,639円" in mail.body
    assert "2026年6月11日" in mail.body
    assert f"/bills/{office.last_bill().number}/" in mail.body


def test_a_second_run_bills_nothing(office):
    many(office, [1])
    office.bill("05-12")
    office.bill("05-13")
    assert Bill.objects.count() == Message.objects.count() == 1


def test_a_run_bills_only_what_has_ended_and_catches_up_on_the_rest(office):
    office.contract()
    for day, value in ("05-12", 1030), ("06-10", 1050), ("07-10", 1060):
        office.read(day, value)
    office.bill("05-11")
    assert office.bills() == []
    office.bill("07-10")
    assert office.bills() == [(30, 7639), (20, 5463), (10, 3182)]
    office.bill("05-20")
    assert len(office.bills()) == 3


def test_a_move_in_is_billed_from_its_own_day_and_prorated(office):
    office.contract(start_date="2026-04-23", opens="move_in")
    office.read("04-23", 1000)
    office.month("05-12", 1010)
    # 15 m³ a month is table B: 902 × 20 ÷ 30 = 601.33, + 2,280.90.
    assert office.bills("start", "charge") == [("04-23", 2882)]


def test_cde_bills_late_notice_from_the_day_of_the_run(office):
    for n, run_day in (1, "05-13"), (2, "06-08"):
        office.contract(n, plan="cde-pallet-a")
        office.read("05-12", 1030, n=n)
        office.bill(run_day)
    assert office.bills("charge", "obligation_date", "due_date") == [(5712, "06-03", "07-03")]
    assert office.bills("obligation_date", "due_date", n=2) == [("06-08", "07-08")]


def test_a_missing_price_holds_only_those_who_need_it_until_it_arrives(office):
    FuelPrice.objects.filter(first_month="2025-12-01", fuel="propane").delete()
    office.contract(2, plan="tobu-akita")
    office.read("05-12", 1030, n=2)
    office.contract(1)
    office.month("05-12", 1030)
    assert office.bills(n=2) == [(30, 7808)]
    (hold,) = office.command("export", "exceptions")
    assert "2025-12 to 2026-02 are missing (propane)" in hold["cause"]
    assert "import_prices" in hold["next_step"]
    office.load("prices", [{"from_month": "2025-12", "to_month": "2026-02", **FLAT}])
    office.bill("05-13")
    assert (office.bills(), office.holds()) == ([(30, 7639)], {})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2026-01,2026-03,90000", "column lng: “90000” contradicts “82620”"),
        ("2030-01,2030-02,90000", "column to_month: A price covers three months"),
        ("2030-01,2030-03,90.5", "column lng: “90.5” is outside the range"),
    ],
)
def test_a_doubtful_fuel_price_is_refused(office, row, message):
    with pytest.raises(CommandError):
        office.load("prices", f"from_month,to_month,lng\n{row}")
    assert message in office.stderr


def test_a_period_before_any_edition_is_held_by_name(office):
    office.contract(start_date="2025-11-11")
    office.month("2025-12-10", 1030)
    assert office.holds() == {1: "no_edition"}


def test_a_crash_in_one_contract_holds_it_alone(office, monkeypatch):
    many(office, [1, 2, 3])
    draft = pricing.Pricer.draft

    def failing(self, account, *rest):
        return 1 / 0 if account.customer_name == "見本 2" else draft(self, account, *rest)

    monkeypatch.setattr(pricing.Pricer, "draft", failing)
    office.bill("05-12")
    assert (Bill.objects.count(), office.holds()) == (2, {2: "error"})


def test_a_row_that_the_database_refuses_holds_its_contract_alone(office):
    many(office, [1, 2, 3])
    connection.cursor().execute("ALTER TABLE billing_bill ADD CHECK (customer_name <> '見本 2')")
    office.bill("05-12")
    assert office.holds() == {2: "error"}
    assert [office.balance(n) for n in (1, 2, 3)] == [7639, 0, 7639]
    assert Message.objects.count() == 2


def test_a_chunk_takes_the_same_queries_for_3_contracts_as_for_30(office):
    def queries(numbers):
        many(office, numbers)
        with CaptureQueriesContext(connection) as captured:
            ids = list(Contract.objects.values_list("pk", flat=True))
            assert bill_contracts(ids, on=date(2026, 5, 12)).billed == len(numbers)
        return len(captured)

    queries([1])
    assert queries(range(2, 5)) == queries(range(5, 35))


def test_a_run_reports_its_progress_and_a_repeated_chunk_counts_once(office, monkeypatch):
    monkeypatch.setattr(locks, "BLOCK_SIZE", 1)
    many(office, [1, 2, 3, 4])
    run = chunks.start_run(date(2026, 5, 12), Run.Source.STAFF)
    first = chunks.waiting_chunks(run)[0]
    chunks.bill_chunk(first)
    chunks.bill_chunk(first)
    progress = chunks.progress_of(run)
    assert (progress.percent, progress.billed, progress.yen, progress.done) == (25, 1, 7639, False)


def test_the_daily_run_starts_once_and_is_handed_out_again_when_it_stalls(office):
    many(office, [1])
    run = chunks.start_daily_run(date(2026, 5, 12))
    assert chunks.start_daily_run(date(2026, 5, 12)) is None
    later = timezone.now() + timedelta(minutes=3)
    assert chunks.claim_stalled_runs(timezone.now()) == []
    assert chunks.claim_stalled_runs(later) == [run]
    list(chunks.work_off(run))
    assert chunks.claim_stalled_runs(later + timedelta(hours=1)) == []
