import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from billing.books.bills import Bill
from portal import tasks
from tests.office import point
from tests.staff import do, refusal
from tests.terms import altered

DRAFT = altered(("206.98", "216.98"), ("228.09", "218.09"))


@pytest.fixture
def year(office, today):
    for n, first, second in (1, 1030, 1060), (2, 1020, 1040), (3, 1010, 1020):
        office.contract(n)
        office.read("05-12", first, n=n)
        office.read("06-10", second, n=n)
    office.bill("06-10")
    today("07-01")
    yield
    assert Bill.objects.count() == 6


def tried(office, *options):
    return [(int(r["present"]), int(r["difference"])) for r in office.command("what_if", *options)]


def test_a_draft_shows_who_pays_more_and_who_less(office, year):
    rows = tried(office, "--terms", office.file(DRAFT))
    assert rows == [(2 * 7639, 600), (2 * 5463, -400), (2 * 3182, 0)]
    assert "1 pay more, and 1 less" in office.stderr


def test_another_fuel_price_goes_through_the_adjustment(office, year):
    # The average is 92,510, or 9,400 over the base: 206.98 + 0.082 × 94 × 1.1 = 215.45.
    assert tried(office, "--price", "lng=92620")[0] == (2 * 7639, 2 * (7893 - 7639))


def test_a_prorated_period_and_usage_from_before_count_too(office, today):
    today("07-01")
    office.contract(start_date="2026-04-28", opens="move_in")
    office.month("05-12", 1015)
    past = {"supply_point": point(), "start": "2025-12-11", "end": "2026-01-10", "usage": 30}
    office.load("usage", [past])
    # Half a month: 715 + 206.98 × 15.
    assert tried(office, "--terms", office.file(DRAFT)) == [(3819 + 7639, 150 + 300)]


def test_staff_get_a_chart_and_a_file_from_the_worker(year, clerk):
    assert refusal(clerk, "what_if", name="何も変えない")
    page = do(clerk, "what_if", name="見本", file=SimpleUploadedFile("draft.toml", DRAFT.encode()))
    assert "試算しています" in clerk.get(page.url).text
    tasks.work_out_what_if()
    shown = clerk.get(page.url)
    assert '<svg class="bars"' in shown.text
    assert shown.context["totals"]["difference"] == 200
    assert ",15278,15878,600" in b"".join(clerk.get(shown.context["links"][0].url)).decode()
