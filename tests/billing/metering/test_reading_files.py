import pytest
from django.core.management import CommandError

from billing.facts.readings import Reading
from tests.office import point
from tests.workbooks import xlsx

HEADING = "supply_point,date,value,kind,meter\n"
GOOD = f"{point()},2026-05-12,1030,,\n"


@pytest.fixture(autouse=True)
def _contract(office):
    office.contract()


def test_a_reading_that_is_sent_again_is_skipped_even_after_billing(office):
    office.load("readings", HEADING + GOOD + GOOD)
    office.bill("05-12")
    office.load("readings", HEADING + GOOD.replace(",,", ",regular,M1"))
    assert "0 rows stored, 1 already there" in office.stderr
    assert Reading.objects.count() == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (f"{point()},2026-05-12,1031,,", "column value: “1031” contradicts “1030”"),
        (f"{point()},2026-05-12,,absent,", "column kind: “absent” contradicts “regular”"),
        (f"{point()},2026-06-10,,,", "column value: It is empty"),
        (f"{point()},2026-06-10,5,absent,", "column value: An absence has no index"),
        (f"{point()},2026-06-10,5,installed,", "column meter: Name the meter"),
        (f"{point()},2026-06-10,1050,,X9", "column meter: Meter X9 is not at this supply point"),
        (f"{point()},2026-06-10,1050,guess,", "column kind: “guess” is not known"),
        (
            f"{point()},2026-03-10,900,,",
            "column date: This supply point has no contract on 2026-03-10",
        ),
        (f"{point(2)},2026-06-10,1050,,", "column supply_point: No contract has supply point"),
        ("12345678901234500,2026-06-10,1050,,", "as when Excel keeps only 15 digits"),
    ],
)
def test_a_bad_row_says_where_and_why_and_nothing_is_stored(office, row, message):
    with pytest.raises(CommandError):
        office.load("readings", HEADING + GOOD + row)
    assert "Row 3, " in office.stderr
    assert message in office.stderr
    assert not Reading.objects.exists()


def test_a_reading_inside_a_billed_period_is_refused(office):
    office.month("05-12", 1030)
    with pytest.raises(CommandError):
        office.read("05-01", 1020)
    assert "billed up to 2026-05-12" in office.stderr


def test_nothing_can_follow_an_ending(office):
    office.read("05-12", 1030)
    with pytest.raises(CommandError):
        office.read("05-01", 1020, "move_out")
    office.read("05-25", 1040, "move_out")
    with pytest.raises(CommandError):
        office.read("06-10", 1050)
    assert Reading.objects.count() == 2


def test_rejected_rows_can_be_mended_and_sent_again(office):
    rejects = office.folder / "rejects.csv"
    with pytest.raises(CommandError):
        office.load(
            "readings",
            f"{HEADING}{GOOD}{point()},2026-06-31,1050,,",
            "--skip-bad-rows",
            "--rejects",
            rejects,
        )
    assert "is not a date" in rejects.read_text()
    office.load("readings", rejects.read_text().replace(",2026-06-31,", ",2026-06-10,"))
    office.bill("06-10")
    assert office.bills() == [(30, 7639), (20, 5463)]


def test_a_file_that_is_not_there_is_named(office):
    with pytest.raises(CommandError, match=r"nowhere\.csv cannot be opened"):
        office.command("import_readings", office.folder / "nowhere.csv")


def test_a_heading_over_two_indexes_bills_the_right_one_even_when_bad_rows_are_skipped(office):
    rows = ["供給地点特定番号", "検針日", "指示数"], [None, None, "前回", "今回"]
    content = xlsx(*rows, [point(), "2026-05-12", 1000, 1030], merge=(0, 0, 2, 3))
    office.load("readings", content, "--skip-bad-rows")
    office.bill("05-12")
    assert office.bills() == [(30, 7639)]
