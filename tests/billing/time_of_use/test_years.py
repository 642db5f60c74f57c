from datetime import date

import pytest
from django.core.management import CommandError

from billing.documents.statement import Statement
from billing.facts.contract_years import ContractYear, HourlyDay
from billing.payments.cards import saving
from billing.rating.commitment import Commitment
from billing.time_of_use.load import loads_of
from contracts.terms.files import load_folder
from core.calendar import DAY
from portal.logins.models import Token
from portal.logins.tokens import issue
from portal.staff.base.admins import admin_url
from tests.billing.time_of_use.conftest import AGREED
from tests.office import point
from tests.portal.workflows.requests.conftest import Desk
from tests.staff import do, preview

RULE = next(edition.time_of_use for edition in load_folder() if edition.time_of_use)


@pytest.mark.parametrize(
    ("agreed", "failed"),
    [
        (([818] * 12, 6, 6872), []),
        (([818] * 12, 5, 6872), [0]),
        (([1000] * 12, 20, 8400), []),
        (([1000] * 11 + [999], 20, 8400), [1]),
        (([818] * 11 + [817], 6, 6872), [2]),
        (([818] * 12, 6, 6871), [3]),
        (([2000] * 4 + [1250] * 8, 6, 18_000), []),
        (([2000] * 4 + [1250] * 7 + [1249], 6, 18_000), [4]),
    ],
)
def test_each_condition_on_both_sides(agreed, failed):
    monthly, hourly, take = agreed
    margins = Commitment(date(2027, 1, 1), tuple(monthly), hourly, 500, take).margins(RULE)
    assert [n for n, margin in enumerate(margins) if margin.spare < 0] == failed


def test_staff_see_the_margins_and_each_class_before_an_ordinary_customer_joins(
    office, clerk, today
):
    today("05-15")
    contract = office.contract(plan="miyazaki-general")
    office.month("05-10", 2500)
    data = AGREED | {
        "plan": "miyazaki-tou-b2",
        "monthly": "1500 " * 12,
        "curtails": "on",
        "first_month": "2026-06",
    }
    page = preview(clerk, "agree_year", contract.pk, **data).text
    assert all(
        figure in page for figure in ("+3,000", f"{12 * 240_868:,}円", f"{12 * 337_886:,}円")
    )
    do(clerk, "agree_year", contract.pk, **data)
    office.month("06-10", 4000)
    assert office.bills("charge") == [(337_886,), (240_868,)]


def test_a_plan_that_does_not_qualify_is_refused(business):
    with pytest.raises(AssertionError):
        business().agree(first_month="2026-05", take_or_pay=12_599)
    assert ContractYear.objects.get().take_or_pay == 12_600


def test_the_preview_says_when_a_year_would_be_refused_and_stores_nothing(business, clerk):
    contract = business().contract
    data = AGREED | {"plan": "miyazaki-tou-b2", "monthly": "1500 " * 12, "curtails": "on"}
    data["first_month"] = "2026-05"
    stored = list(ContractYear.objects.values())

    short = preview(clerk, "agree_year", contract.pk, **data | {"take_or_pay": 12_599})
    enough = preview(clerk, "agree_year", contract.pk, **data | {"take_or_pay": 13_000})

    assert short.context["form"].non_field_errors()
    assert "+3,000" in short.text
    assert 'name="seen"' not in short.text
    assert 'name="seen"' in enough.text
    assert list(ContractYear.objects.values()) == stored


def test_a_year_renews_itself_and_passes_to_a_successor(business, clerk):
    works = business()
    works.use(*[1500] * 12)
    assert works.proposals() == []
    desk = Desk(clerk)
    desk.accept(
        desk.enter(
            "name_change", works.contract, name="見本合併", kana="ミホン", phone="0000000000"
        )
    )
    works.use(1500)
    bill = works.office.last_bill()
    assert (bill.charge, bill.customer_name, works.contract.years.count()) == (
        240_868,
        "見本合併",
        2,
    )
    assert not saving.is_offered(works.contract, bill.end_date)


def test_curtailment_takes_four_discounts_off_the_basic_charge(business):
    works = business()
    works.use(1500)
    do(works.clerk, "curtailment", works.contract.pk, day="2026-04-20", hours=12, volume=15)
    bill = works.office.last_bill()
    # 12 h ÷ 720 h × 15 m³, over 25, 25, 1,200 and 300.
    assert [s.result for s in bill.steps if s.kind.name.endswith("_CURTAILED")] == [
        "264.00",
        "244.75",
        "4.69",
        "1.61",
    ]
    assert bill.charge == sum(item.amount for item in Statement(bill).items) == 240_352


def test_a_month_with_a_suspension_pays_one_whole_basic_charge(business, office):
    business()
    office.month("04-15", 1100, "stop")
    office.read("05-01", 1100, "resume")
    office.month("05-10", 1200)
    assert office.bills("charge") == [(75_343 + 11_035,), (11_035,)]
    assert sum(item.amount for item in Statement(office.last_bill()).items) == 11_035


def test_the_customer_is_told_once_a_month_how_much_more_avoids_a_shortfall(business):
    works = business()
    works.use(*[1200] * 3)
    works.office.daily("07-11", "07-13")
    page = works.office.customer(works.contract).get("/load/").text
    assert "600\xa0m³" in page
    assert "198,630円" in page
    assert "198,630円" in works.contract.notices.get(kind="limit").words["ja"][1]


def hours(column, first=0, days=30, spike=2):
    """2 m³ in each hour from 11 April, with the spike from 21:00 on the first day."""
    return [
        {
            "supply_point": point(),
            "日付": date(2026, 4, 11) + DAY * day,
            column: f"{hour + first}:00",
            "使用量": spike if (day, hour) == (0, 21) else 2,
        }
        for day in range(days)
        for hour in range(24)
    ]


def may(works):
    return loads_of(works.contract.years.first(), RULE, date(2026, 5, 10))[0]


@pytest.mark.parametrize(("column", "first"), [("開始時刻", 0), ("終了時刻", 1)])
def test_hours_give_day_night_and_peak_however_they_are_stamped(business, office, column, first):
    works = business()
    for _ in range(2):
        office.load("hourly", hours(column, first, spike="30.9"))
    office.month("05-10", 1000 + 1468)
    load = may(works)
    assert (load.day, load.night, load.peak, load.doubt) == (928, 540, 30, "")


@pytest.mark.parametrize(
    ("days", "usage", "doubt"), [(29, 1440, "24"), (30, 1600, "−160"), (0, 1440, "ありません")]
)
def test_a_gap_or_a_total_that_disagrees_is_shown(business, office, clerk, days, usage, doubt):
    works = business()
    if days:
        office.load("hourly", hours("時刻", days=days))
    office.month("05-10", 1000 + usage)
    assert doubt in may(works).doubt
    assert may(works).doubt in clerk.get(admin_url(works.contract.years.get())).text


@pytest.mark.parametrize(
    ("stamp", "volume", "problem"),
    [
        ("2026-04-11 24:00", 2, "hour_end"),
        ("2026-04-11 07:30", 2, "whole hour"),
        ("2026-04-10T15:00Z", 3, "contradicts"),
        ("2026-04-10 7:00", 2, "no time-of-use"),
    ],
)
def test_a_bad_hour_stores_nothing(business, office, stamp, volume, problem):
    business()
    rows = [
        {"supply_point": point(), "日時": s, "volume": v}
        for s, v in [("2026/4/11 0:00", 2), (stamp, volume)]
    ]
    with pytest.raises(CommandError):
        office.load("hourly", rows)
    assert problem in office.stderr
    assert not HourlyDay.objects.exists()


def test_hours_come_by_the_api_and_a_near_limit_is_mailed(business, office, client, admin_user):
    works = business(start_date="2026-12-11")
    secret = issue(Token(name="logger", scope="readings:write", created_by=admin_user))
    batch = {"readings": [{"supply_point": point(), "hour_end": "2026-12-11T24:00", "volume": 25}]}
    answer = client.post(
        "/api/v1/hourly/", batch, "application/json", headers={"Authorization": f"Bearer {secret}"}
    )
    assert answer.json()["stored"] == 1
    office.daily("12-12")
    assert "27\xa0m³" in works.contract.notices.get().words["ja"][1]
