import re

import pytest
from django.core.management import CommandError

from contracts.models import Contract, Customer, Retailer
from tests.office import contract_row


def test_a_retailers_record_is_made_when_its_plan_is_first_used(office):
    assert not Retailer.objects.exists()
    office.load(
        "contracts", [contract_row(1, plan="tobu-akita"), contract_row(2, plan="tobu-akita")]
    )
    assert [(r.code, r.name) for r in Retailer.objects.all()] == [("tobu", "東部瓦斯株式会社")]


def test_a_name_is_stored_as_written_and_its_kana_as_katakana(office):
    customer = office.contract(name="𠮷﨑　髙①", kana="よしざき ﾀｶ").customer
    assert (customer.name, customer.kana) == ("𠮷﨑　髙①", "ヨシザキ タカ")


def test_the_same_file_twice_counts_once(office):
    rows = [contract_row(1), contract_row(2), contract_row(1)]
    office.load("contracts", rows)
    office.load("contracts", rows)
    assert "0 rows stored, 3 already there" in office.stderr
    assert Contract.objects.count() == Customer.objects.count() == 2


def test_one_customer_number_joins_two_contracts(office):
    office.load("contracts", [contract_row(n, name="見本", customer_number="7") for n in (1, 2)])
    assert Customer.objects.get().contracts.count() == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plan": "tokyo"}, "column plan: There is no plan called “tokyo”"),
        ({"discount": "double"}, "column discount:"),
        ({"start_value": 12345, "meter_digits": 4}, "column start_value: 12345 does not fit"),
        ({"email": "nobody"}, "column email:"),
        ({"name": ""}, "column name: It is empty"),
        ({"postcode": "100001"}, "column postcode: .* Excel"),
        ({"end_date": "2026-01-01"}, "column end_date:"),
        ({"n": 1, "start_value": 5}, "column start_value: “5” contradicts “1000”"),
        ({"n": 1, "start_date": "2026-06-01"}, "column start_date: It overlaps"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_stored(office, changes, message):
    with pytest.raises(CommandError, match="--skip-bad-rows"):
        office.load("contracts", [contract_row(1), contract_row(**{"n": 2} | changes)])
    assert re.search(f"Row 3, {message}", office.stderr)
    assert not Contract.objects.exists()
    assert not Retailer.objects.exists()


def test_skipping_bad_rows_stores_the_rest_and_still_fails(office):
    with pytest.raises(CommandError, match="1 rows stored, 0 already there, 1 rejected"):
        office.load("contracts", [contract_row(1), contract_row(2, plan="x")], "--skip-bad-rows")
    assert Contract.objects.count() == 1


def test_a_dry_run_shows_the_rows_and_stores_nothing(office):
    office.load("contracts", [contract_row(1)], "--dry-run")
    assert "見本 1" in office.stderr
    assert not Contract.objects.exists()
