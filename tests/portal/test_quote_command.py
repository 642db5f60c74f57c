"""`quote` needs no database, so no test here asks for one."""

import csv
from pathlib import Path

import pytest
from django.core.management import CommandError

from tests.office import Office, price_rows
from tests.terms import FIFTH_RETAILER

DATA = Path(__file__).parent.parent / "data"
HEADING = "id,plan,start,end,usage,discount\n"


def test_every_worked_example_is_reproduced(tmp_path):
    examples = DATA / "worked-examples.csv"
    answers = Office(tmp_path).command("quote", examples, "--prices", DATA / "made-up-prices.csv")
    expected = [
        {"id": row["id"], "error": ""}
        | {
            key.removeprefix("expect_"): cell
            for key, cell in row.items()
            if key.startswith("expect_")
        }
        for row in csv.DictReader(examples.read_text().splitlines())
    ]
    assert len(expected) == 165
    assert answers == expected


@pytest.mark.parametrize(
    ("row", "error"),
    [
        ("tokyo,2026-04-11,2026-05-12,30,", "no plan called “tokyo”"),
        ("shizuoka-general,2025-11-11,2025-12-10,30,", "No edition of shizuoka-general"),
        ("shizuoka-general,2030-04-11,2030-05-12,30,", "2029-12 to 2030-02 are missing"),
        ("shizuoka-general,2026-05-12,2026-04-11,30,", "before it starts"),
        ("shizuoka-general,2026-04-11,2026-05-12,-1,", "column usage"),
        ("cde-pallet-a,2026-04-11,2026-05-12,30,double", "no discount called “double”"),
    ],
)
def test_a_row_that_fails_gets_its_error_and_the_rest_go_on(tmp_path, row, error):
    office = Office(tmp_path)
    requests = office.file(f"{HEADING}a,{row}\nb,shizuoka-general,2026-04-11,2026-05-12,30,")
    with pytest.raises(CommandError, match="could not be priced: 1"):
        office.command("quote", requests, "--prices", office.file(price_rows()))
    failed, priced = office.printed
    assert (failed["id"], failed["charge"], priced["charge"]) == ("a", "", "7639")
    assert error in failed["error"]
    assert error in office.stderr


def test_more_terms_can_be_given_in_a_folder(tmp_path):
    office = Office(tmp_path)
    (tmp_path / "mihon.toml").write_text(FIFTH_RETAILER, encoding="utf-8")
    requests = office.file(f"{HEADING}a,mihon-general,2026-04-11,2026-05-12,30,web")
    prices = office.file("from_month,to_month,biogas\n2025-12,2026-02,80000")
    (answer,) = office.command("quote", requests, "--prices", prices, "--terms", tmp_path)
    assert answer["charge"] == "7529"
