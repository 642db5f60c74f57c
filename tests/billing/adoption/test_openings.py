import pytest
from django.core.management import CommandError

from tests.office import point

DEBT = {"supply_point": point(), "date": "2026-04-10", "amount": 5000, "charge": 5000}
PAST = {"supply_point": point(), "start": "2026-03-11", "end": "2026-04-10", "usage": 20}


@pytest.fixture
def contract(office, today):
    today("04-20")
    return office.contract(email="sample@example.com")


def test_an_old_debt_is_chased_from_its_own_due_date(office, contract):
    office.load("balances", [DEBT])
    assert "1 brought in, 5,000 yen in all" in office.stderr
    # Thirty days from 10 April is a Sunday.
    office.daily("05-11")
    assert office.notices() == []
    office.daily("05-12")
    assert [kind for kind, *_dates in office.notices()] == ["reminder"]
    assert office.balance() == 5000
    assert office.books_are_true()


def test_an_old_debt_is_paid_first_and_is_no_sale_here(office, contract, collector, today):
    office.load("balances", [DEBT])
    today("05-13")
    office.month("05-12", 1030)
    office.pay("05-13", 5000)
    assert list(contract.open_items.values_list("amount", flat=True)) == [7639]
    books = collector.get("/admin/tasks/books/", {"month": "2026-04"}).context
    assert [values[0] for _label, values in books["summary"]][:4] == [0, 5000, 0, 0]
    assert books["ties"]


def test_credit_goes_to_the_first_bill_and_a_deposit_is_held(office, contract):
    rows = [DEBT | {"kind": "過入金", "amount": 639, "charge": ""}, DEBT | {"kind": "保証金"}]
    office.load("balances", rows)
    office.month("05-12", 1030)
    assert office.balance() == 7000
    assert contract.deposits.get().held == 5000
    assert office.books_are_true()


def test_the_same_file_counts_once_and_another_amount_is_refused(office, contract):
    office.load("balances", [DEBT, DEBT])
    office.load("balances", [DEBT])
    with pytest.raises(CommandError):
        office.load("balances", [DEBT | {"amount": 5001}])
    assert office.balance() == 5000


@pytest.mark.parametrize(
    ("what", "row", "cause"),
    [
        ("balances", DEBT | {"date": "2026-04-21"}, "has not come yet"),
        ("balances", DEBT | {"charge": 5001}, "more than the amount"),
        ("balances", DEBT | {"due_date": "2026-04-09"}, "before the first"),
        ("balances", DEBT | {"supply_point": point(2)}, point(2)),
        ("usage", PAST | {"end": "2026-04-11"}, "billed here"),
        ("usage", PAST | {"start": "2026-04-11"}, "before the first"),
    ],
)
def test_a_bad_row_names_its_cause(office, contract, what, row, cause):
    with pytest.raises(CommandError) as refused:
        office.load(what, [row])
    assert cause in f"{refused.value}{office.stderr}"
    assert (office.balance(), contract.past_usage.count()) == (0, 0)


def test_past_usage_gives_the_first_estimate_and_the_chart(office, contract):
    office.load("usage", [PAST, PAST | {"start": "2025-04-11", "end": "2025-05-12", "usage": 27}])
    assert "2, with 47 m³" in office.stderr
    office.month("05-12", kind="absent")
    assert office.bills() == [(20, 5463)]
    months = office.customer(contract).get(f"/api/v1/contracts/{contract.pk}/usage/").json()
    assert (months[-1]["usage"], months[-1]["usage_year_before"]) == (20, 27)
