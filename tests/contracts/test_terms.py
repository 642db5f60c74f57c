from datetime import date

import pytest
from django.core.management import CommandError

from contracts.models import TermsFile
from contracts.terms.catalogue import Catalogue, NoEdition
from contracts.terms.files import load_folder, parse_edition
from core.problems import Problem
from portal.operations.installation import set_up
from tests.terms import FIFTH_RETAILER, altered

SHIPPED = Catalogue(load_folder())
PLAN = "shizuoka-general"


def later_edition(changeover):
    changes = ("2026-01-01", "2026-06-01"), ("general-2026-01", "general-2026-06")
    return parse_edition(altered(*changes, ('"last_day"', f'"{changeover}"')))


@pytest.mark.parametrize(
    ("plan", "first"),
    [
        ("shizuoka-general", date(2026, 1, 1)),
        ("tobu-akita", date(2025, 9, 1)),
        ("tobu-fukushima-ibaraki", date(2025, 9, 1)),
        ("miyazaki-last-resort", date(2023, 12, 15)),
        ("miyazaki-tou-b1", date(2019, 10, 1)),
        ("cde-pallet-a", date(2022, 11, 1)),
        ("cde-pallet-b", date(2022, 11, 1)),
    ],
)
def test_an_edition_prices_from_its_first_day_and_no_sooner(plan, first):
    start = date(2019, 1, 1)
    assert plan in SHIPPED.for_period(plan, start, first).plans
    with pytest.raises(NoEdition, match=plan):
        SHIPPED.for_period(plan, start, date.fromordinal(first.toordinal() - 1))


@pytest.mark.parametrize(
    ("changeover", "used"), [("last_day", "2026-06"), ("next_reading", "2026-01")]
)
def test_a_new_edition_says_who_prices_the_period_across_it(changeover, used):
    catalogue = Catalogue([SHIPPED.newest(PLAN), later_edition(changeover)])
    assert used in catalogue.for_period(PLAN, date(2026, 5, 13), date(2026, 6, 10)).id
    assert catalogue.for_period(PLAN, date(2026, 6, 11), date(2026, 7, 10)).id.endswith("2026-06")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("grace_days", "grace_day", "late_payment.grace_day: This key is not known"),
        ("days = 30\nclause", "clause", "due.days: This is required"),
        ("232.49", "232.495", r"tiers\[1\].unit_price: Use at most 2 decimal places"),
        ("up_to = 25", "up_to = 5", "higher up_to"),
        ('"12-29"', '"12-32"', r"closed_days\[3\]: Write a day of the year"),
        ("83_090", '"83,090"', "base_price: Write a whole number"),
        ('kind = "interest"', 'kind = "fine"', "kind must be one of"),
        ('clause = "別表第4"', 'months = [1]\nclause = "x"', "each month from 1 to 12"),
        ("since = 2019", "since = 2027", "Add a tax rate"),
        ('last_month = "2026-03"', 'last_month = "2026-04"', "Two subsidies"),
        ("format = 1", "format = ", "not valid TOML"),
    ],
)
def test_a_wrong_terms_file_says_where_and_what(old, new, message):
    with pytest.raises(Problem, match=message):
        parse_edition(altered((old, new)))


def test_a_fifth_retailer_is_a_file_and_no_code(office):
    office.command("import_terms", office.file(FIFTH_RETAILER))
    office.load("prices", "from_month,to_month,biogas\n2026-01,2026-03,95000")
    office.contract(plan="mihon-general", discount="web", start_date="2026-05-21")
    office.month("06-19", 1030)
    # Capped at 90,000: 206.98 + 0.082 × 100 × 1.12 = 216.16. 1,430 + 6,484.80 − 110; tax at 12%.
    assert office.bills("charge", "tax", "retailer") == [(7804, 836, "mihon")]


def test_an_edition_can_be_mended_until_it_has_priced_a_bill(office):
    office.command("import_terms", office.file(altered(("1430.00", "1400.00"))))
    office.contract()
    office.month("05-12", 1030)
    assert office.bills() == [(30, 7609)]
    with pytest.raises(CommandError, match="has priced bills"):
        office.command("import_terms", office.file(altered()))


def test_a_correction_is_a_new_revision_and_old_bills_keep_theirs(office):
    office.contract()
    office.month("05-12", 1030)
    renamed = 'id = "shizuoka-general-2026-01"', 'id = "shizuoka-mended"'
    with pytest.raises(CommandError, match="higher revision"):
        office.command("import_terms", office.file(altered(renamed)))
    revised = altered(renamed, ("format = 1", "format = 1\nrevision = 2"), ("1430.00", "1400.00"))
    office.command("import_terms", office.file(revised))
    office.month("06-10", 1060)
    assert office.bills() == [(30, 7639), (30, 7609)]


@pytest.mark.parametrize(
    "identity",
    [(), (('2026-01"', 'mended"'), ("format = 1", "format = 1\nrevision = 2"))],
    ids=["under the shipped id", "as its own revision 2"],
)
def test_an_offices_own_correction_outlasts_a_shipped_one(office, identity):
    TermsFile.objects.filter(name__endswith="-r2").delete()
    office.command("import_terms", office.file(altered(*identity, ("1430.00", "1400.00"))))
    office.contract()
    office.month("05-12", 1030)
    assert "shizuoka-general-2026-01-r2" in [edition.id for edition in set_up()]
    office.month("06-10", 1060)
    assert office.bills() == [(30, 7609), (30, 7609)]
