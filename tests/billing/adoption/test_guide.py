"""docs/switching.md, with a retailer that is not shipped."""

from tests.office import point
from tests.terms import FIFTH_RETAILER


def test_from_a_terms_file_to_a_first_month(office, today):
    today("05-13")
    office.command("import_terms", office.file(FIFTH_RETAILER))
    office.load("prices", [{"from_month": "2025-12", "to_month": "2026-02", "biogas": 80_000}])
    office.contract(plan="mihon-general", discount="web")
    own = {"supply_point": point()}
    office.load("usage", [own | {"start": "2026-03-11", "end": "2026-04-10", "usage": 28}])
    office.load("balances", [own | {"date": "2026-04-10", "amount": 7000}])
    office.read("05-12", 1030)
    old = office.file([own | {"end": "2026-05-12", "charge": 7639}])
    assert "left out the discount" in office.command("compare_bills", old)[0]["cause"]
    office.bill("05-13")
    assert office.balance() == 7000 + 7639 - 110
    assert office.books_are_true()
