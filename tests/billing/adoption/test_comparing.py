import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.office import point, to_csv
from tests.staff import preview

THEIRS = {"supply_point": point(), "end": "2026-05-12", "charge": 7639}


def compare(office, **changes):
    return office.command("compare_bills", office.file([THEIRS | changes]), "--on", "2026-05-13")


@pytest.fixture(params=["billed", "only read"])
def month(office, request):
    office.contract()
    office.read("05-12", 1030)
    if request.param == "billed":
        office.bill("05-12")
    before = office.bills()
    yield
    assert office.bills() == before


def test_a_difference_comes_with_our_working_and_its_likely_cause(office, month):
    assert compare(office) == []
    assert "1 compared, 0 differ" in office.stderr
    causes = {
        7640: "round differently",
        7639 - 694: "before tax",
        # 1,430 + 206.98 × 31
        7846: "usage is 31",
        1234: "No single cause",
    }
    for theirs, cause in causes.items():
        (row,) = compare(office, charge=theirs)
        assert (row["ours"], row["difference"]) == ("7639", str(7639 - theirs))
        assert cause in row["cause"]
        assert "206.98" in row["working"]


def test_a_period_that_we_do_not_have_is_a_difference(office, month):
    assert "No period of ours" in compare(office, end="2026-05-11")[0]["cause"]
    assert "no such contract" in compare(office, supply_point=point(2))[0]["cause"]


@pytest.mark.parametrize(
    ("contract", "end", "theirs", "cause"),
    [
        ({"start_date": "2026-02-11"}, "2026-03-12", 7639, "left out the subsidy"),
        ({"start_date": "2026-05-01", "opens": "move_in"}, "2026-05-12", 7639, "a whole month"),
        # 1,022.38 + 126.42 × 30, and then with 29.93 more a m³.
        ({"plan": "cde-pallet-a"}, "2026-05-12", 4814, "left out the fuel adjustment"),
        (
            {"plan": "cde-pallet-a", "discount": "electricity-set"},
            "2026-05-12",
            5712,
            "left out the discount",
        ),
    ],
)
def test_a_step_that_they_left_out_is_found(office, contract, end, theirs, cause):
    office.contract(**contract)
    office.month(end, 1030)
    assert cause in compare(office, end=end, charge=theirs)[0]["cause"]


def test_the_admin_shows_the_same_and_offers_a_file(office, month, clerk):
    def sent(**options):
        file = SimpleUploadedFile("old.csv", to_csv([THEIRS | {"charge": 7640}]).encode("cp932"))
        return preview(clerk, "compare_bills", file=file, **options)

    assert "端数処理が異なります" in sent().text
    assert ",7640,7639,-1," in b"".join(sent(as_file="on")).decode()
