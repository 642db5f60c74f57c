"""A mandate that is brought in beside what the holder has already chosen."""

from billing.books.money.bank_accounts import BankAccount
from billing.payments import methods
from tests.billing.reports.audit.conftest import ACCOUNT, day, found, method_of
from tests.office import point


def test_it_does_not_reach_back_over_a_method_that_we_know_of(office, owing, today):
    methods.end(method_of(owing, "card", details={}), day("05-01"))
    today("07-01")
    row = {"supply_point": point(), "account_number": ACCOUNT["number"]}
    office.load("mandates", [row | {name: ACCOUNT[name] for name in ("bank", "branch", "holder")}])
    assert owing.methods.get(status="active").since_date == day("07-01")


def test_an_older_application_that_still_waits_keeps_the_bills_on_slips(owing):
    """静岡 23(4)."""
    methods.apply_for_debit(owing, BankAccount(**ACCOUNT | {"number": "0000999"}), day("04-20"))
    method_of(owing)
    assert found("06-12") == []
