"""Closing a month, and its reports. 静岡 bills 7,639 yen for 30 m³, with 694 of tax."""

import csv
import io
from datetime import date

import pytest
from django.core.management import CommandError
from django.db import IntegrityError, transaction

from billing.books.closed_months import ClosedMonth
from billing.books.ledger import Entry
from billing.books.open_items import OpenItem
from billing.reports.month_end.accounts import USUAL_NAMES
from billing.reports.month_end.models import Closing
from billing.runs.chunks import start_run
from billing.runs.models import Run
from contracts.models import Contract
from portal import tasks
from portal.logins.roles import BILLING
from tests.office import point
from tests.staff import do, preview, refusal, working_for

MAY = "--from", "2026-05-01", "--to", "2026-05-31"


def close(office, month="2026-05", on="2026-06-01", retailer="shizuoka"):
    office.command("close_month", retailer, month, "--on", on)


def sales(office, month, *columns):
    rows = office.command("export", "sales", "--month", month)
    return [" ".join(row[c] for c in columns or ("contracts", "usage", "charge")) for row in rows]


def printed(office, *options):
    office.command("export", "journal", *options)
    return list(csv.reader(io.StringIO(office.stdout)))


def test_a_late_payment_is_posted_in_the_open_month_and_counts_from_its_own_day(
    office, owing, today
):
    close(office, "2026-06", "2026-07-01")
    before = office.command("export", "journal", "--to", "2026-06-30")
    today("07-20")
    office.pay("06-05", 7639)
    assert office.command("export", "journal", "--to", "2026-06-30") == before
    (late,) = office.command("export", "journal", "--from", "2026-07-01")
    assert (late["date"], late["amount"], late["debit_name"]) == ("2026-07-01", "7639", "普通預金")
    assert not owing.additions.exists()
    assert office.books_are_true()


def test_the_database_refuses_an_entry_in_a_closed_month_and_its_reopening(office, owing):
    close(office)
    entry = Entry.objects.first()
    entry.pk, entry.date = None, date(2026, 4, 30)
    with pytest.raises(IntegrityError, match="closed month"), transaction.atomic():
        entry.save()
    entry.date = date(2026, 6, 1)
    entry.save()


def test_another_retailers_month_stays_open(office, owing):
    office.contract(2, plan="tobu-akita")
    close(office)
    office.month("05-12", 1030, n=2)
    days = {row["date"] for row in office.command("export", "journal", "--retailer", "tobu")}
    assert days == {"2026-05-12"}


def test_a_bill_that_is_dated_in_a_closed_month_is_a_sale_of_the_open_one(office, owing):
    close(office)
    office.contract(2)
    office.month("05-12", 1030, n=2)
    assert sales(office, "2026-05") == sales(office, "2026-06") == ["1 30 7639"]


def test_a_correction_and_a_new_use_leave_the_closed_months_sales(office, owing, clerk, today):
    close(office)
    today("06-03")
    entry = {"date": "2026-05-12", "kind": "regular", "value": 1040}
    do(clerk, "correct_reading", owing.readings.get().pk, **entry)
    Contract.objects.update(use="commercial")
    assert sales(office, "2026-05", "use", "usage", "tax", "mj") == ["household 30 694 1350"]
    # 1,430 + 40 × 206.98 is 9,709.
    assert sales(office, "2026-06", "use", "contracts", "usage", "charge") == [
        "commercial 0 10 2070"
    ]
    page = clerk.get("/admin/tasks/sales/", {"when": "2026-06"})
    assert page.context["ties"]


def test_a_month_that_has_not_ended_or_whose_books_are_wrong_is_not_closed(office, owing):
    with pytest.raises(CommandError, match="once it has ended"):
        close(office, on="2026-05-31")
    with pytest.raises(CommandError, match="shizuoka"):
        close(office, retailer="nobody")
    OpenItem.objects.update(amount=1)
    with pytest.raises(CommandError, match="nothing was closed"):
        close(office)
    office.pay("05-20", 100)
    assert Entry.objects.latest("pk").date == date(2026, 5, 20)


def test_closing_tells_of_audit_findings_and_can_be_repeated(office, owing):
    office.contract(2, start_date="2027-12-01")
    close(office)
    assert "Audit findings: " in office.stderr
    close(office, "2026-04")
    assert office.stderr.strip() == "2026-04 is closed, with all before it."


def test_staff_close_a_month_through_a_worker(office, owing, clerk, today):
    today("06-01")
    asked = {"retailer": owing.customer.retailer_id, "month": "2026-05"}
    do(clerk, "close_month", **asked)
    tasks.close_month()
    assert (Closing.objects.get().problem, Closing.objects.get().findings) == ("", 0)
    assert "2026年5月" in clerk.get("/admin/billing/closing/").text
    assert "締め済み" in refusal(clerk, "close_month", **asked)


def test_the_packages_get_each_sale_with_its_tax(office, owing):
    office.pay("05-20", 7639)
    sale, payment = printed(office, *MAY, "--format", "yayoi")
    assert len(sale) == 25
    assert sale[:16] == [
        *("2000", "", "", "2026/05/12"),
        *("売掛金", "", "", "対象外", "7639", "0"),
        *("売上高", "", "", "課税売上内10%", "7639", "694"),
    ]
    assert (payment[4], payment[10], payment[14]) == ("普通預金", "売掛金", "7639")
    headings, sale, _payment = printed(office, *MAY, "--format", "freee")
    row = dict(zip(headings, sale, strict=True))
    assert [row[f"貸方{name}"] for name in ("金額", "税区分", "税額")] == [
        "7639",
        "課税売上10%",
        "694",
    ]


def test_daily_totals_add_up_and_take_the_offices_names(office, owing, clerk):
    office.contract(2)
    office.month("05-12", 1030, n=2)
    retailer = owing.customer.retailer
    names = {f"{account}-name": each.name for account, each in USUAL_NAMES.items()}
    assert "シフトJIS" in refusal(clerk, "account_names", retailer.pk, **names | {"tax-name": "𠮷"})
    do(clerk, "account_names", retailer.pk, **names | {"sales-name": "ガス売上"})
    days = {"first": "2026-05-01", "last": "2026-05-31", "package": "yayoi", "daily": "on"}
    file = preview(clerk, "journal", retailer=retailer.pk, **days).getvalue()
    assert file.endswith(b"no\r\n")
    assert "ガス売上,,,課税売上内10%,15278,1388," in file.decode("cp932")
    totals = office.command("export", "journal", "--daily")
    assert [(row["credit_name"], row["amount"]) for row in totals] == [
        ("ガス売上", "13890"),
        ("仮受消費税等", "1388"),
    ]


def test_a_reversal_takes_its_tax_back_in_the_package(office, owing, clerk, today):
    today("06-03")
    do(clerk, "rebill", owing.pk, first="2026-05-12", last="2026-05-12")
    reversal, _again = printed(office, "--from", "2026-06-01", "--format", "yayoi")
    assert reversal[4:10] == ["売上高", "", "", "課税売上内10%", "7639", "694"]


@pytest.mark.parametrize(
    ("day", "aged"),
    [
        ("05-11", None),
        ("06-11", {"not_due": "15278"}),
        ("06-12", {"not_due": "7639", "to_30": "7639"}),
        ("07-20", {"to_30": "7639", "to_60": "2639"}),
        ("08-01", {"credit": "-722"}),
    ],
)
def test_ageing_is_as_it_stood_on_the_day(office, owing, today, day, aged):
    office.month("06-10", 1060)
    today("08-01")
    office.pay("06-15", 5000)
    office.pay("08-01", 11_000)
    rows = office.command("export", "ageing", "--on", f"2026-{day}")
    bands = "not_due", "to_30", "to_60", "to_90", "over_90", "credit"
    assert [{b: row[b] for b in bands if row[b] != "0"} for row in rows] == [aged] * bool(aged)


def test_the_subsidy_is_counted_by_its_rate_and_follows_a_correction(office, clerk, today):
    today("05-12")
    contract = office.contract(use="工業用")
    months = {"first": "2026-05", "last": "2026-05", "retailer": contract.customer.retailer_id}
    do(clerk, "subsidy", yen="17.5", **months)
    office.month("05-12", 1031)
    assert sales(office, "2026-05", "use", "subsidy") == ["industrial 542"]
    today("06-02")
    do(clerk, "subsidy", yen="10", **months)
    rows = office.command("export", "subsidy", "--month", "2026-06")
    assert [(r["read_in"], r["yen_per_m3"], r["usage"]) for r in rows] == [
        ("2026-05", "10.00", "31"),
        ("2026-05", "17.50", "-31"),
    ]


def test_the_years_surveys_are_counted(office, owing):
    done = {"supply_point": point(), "duty": "appliance_survey"}
    office.load("duties", [done | {"date": "2026-04-20"}, done | {"date": "2025-04-20"}])
    rows = office.command("export", "survey_totals", "--year", "2026")
    assert [(row["item"], row["count"]) for row in rows if row["count"] != "0"] == [("done", "1")]


def test_an_option_that_does_not_apply_is_refused(office):
    with pytest.raises(CommandError, match="bills takes no --month"):
        office.command("export", "bills", "--month", "2026-05")


def test_staff_of_one_retailer_get_no_report_of_another(office, owing):
    other = working_for(office.contract(2, plan="tobu-akita").customer.retailer, BILLING)
    asked = {"retailer": owing.customer.retailer_id, "when": "2026-05", "download": ""}
    assert other.get("/admin/tasks/sales/", asked).context["form"].errors


def test_several_retailers_are_closed_together_each_with_its_own_sales(committed, office, owing):
    office.contract(2, plan="tobu-akita")
    office.command("close_month", "shizuoka, tobu, shizuoka", "2026-05", "--on", "2026-06-01")
    closed = ClosedMonth.objects.values_list("retailer__code", "sales")
    assert sorted((code, len(lines)) for code, lines in closed) == [("shizuoka", 1), ("tobu", 0)]
    assert sales(office, "2026-05") == ["1 30 7639"]


def test_a_month_is_not_closed_in_the_middle_of_its_bill_run(office, owing):
    office.contract(2)
    office.read("05-12", 1030, n=2)
    start_run(date(2026, 5, 31), Run.Source.SCHEDULE)
    with pytest.raises(CommandError, match="has not finished"):
        close(office)
    close(office, "2026-04")
    office.bill("05-31")
    close(office)
    assert sales(office, "2026-05") == ["2 60 15278"]
