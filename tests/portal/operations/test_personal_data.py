import json

import pytest
from django.db import connection

from billing.advice.enquiries import enquire
from contracts.models import Customer
from core.db import fetch
from tests.staff import do

SECRETS = "消える", "キエル", "gone@example.com", "0540009999"


def tables_that_know():
    pattern = "|".join(SECRETS)
    tables = connection.introspection.table_names()
    return {
        table
        for table in tables
        if fetch(f"SELECT FROM {table} t WHERE t::text ~ %s LIMIT 1", [pattern])
    }


@pytest.fixture
def leaver(office, collector, today):
    today("05-12")
    contract = office.contract(
        name="消える 見本", kana="キエル", email=SECRETS[2], phone=SECRETS[3]
    )
    office.contract(2, name="残る 見本")
    office.month("05-12", 1030, "move_out")
    enquire(office.last_bill(), "消える見本です")
    office.daily("06-12")
    account = {
        "bank": "0001",
        "branch": "001",
        "account_type": "1",
        "number": "1",
        "holder": "キエル",
    }
    office.pay("05-20", 8000, payer="キエル")
    do(collector, "bank_refund", contract.pk, amount=100, **account)
    do(collector, "cancel_refund", contract.refunds.get().pk)
    do(collector, "refund", contract.pk, amount=361, way="cash")
    return contract


def test_a_customer_downloads_their_own_data_and_nobody_elses(office, leaver):
    download = office.customer(leaver).get("/account/data.json")
    data = json.loads(b"".join(download))[0]
    assert data["customer"][0]["phone"] == SECRETS[3]
    assert [bill["total"] for bill in data["bill"]] == [7639]
    assert "残る" not in str(data)


def test_after_the_retention_period_no_table_knows_them_and_the_books_stand(
    office, leaver, time_machine
):
    time_machine.move_to("2037-05-01")
    assert office.command("anonymise", "--confirm") == []
    # The database's own clock dates some records.
    time_machine.move_to(fetch("SELECT now() + interval '12 years'")[0][0])
    assert len(office.command("anonymise")) == 1
    assert "billing_bill" in tables_that_know()
    office.command("anonymise", "--confirm")
    assert tables_that_know() == set()
    assert office.bills() == [(30, 7639)]
    assert office.books_are_true()
    assert Customer.objects.filter(name="残る 見本").exists()


def test_someone_who_still_owes_is_kept(office, time_machine):
    office.contract()
    office.month("05-12", 1030, "move_out")
    time_machine.move_to("2040-01-01")
    assert office.command("anonymise") == []
