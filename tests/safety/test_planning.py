"""Contracts with the same facts are planned together, and each must still get its own duties."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.models import Meter
from safety.duties.models import Duty
from safety.duties.planning import plan_all, record_duty
from safety.rules.intervals import DutyKind
from tests.office import contract_row

MAY, JUNE = date(2026, 5, 1), date(2026, 6, 1)


@pytest.fixture
def three_alike(office):
    known = {"last_survey": "2024-03-10", "meter_expires": "2030-02"}
    return [office.contract(n, **known) for n in (1, 2, 3)]


def due(kind):
    return list(
        Duty.objects.filter(kind=kind).order_by("contract").values_list("due_date", flat=True)
    )


def test_a_change_to_one_leaves_the_others_alone(office, three_alike):
    first, second, _third = three_alike
    plan_all(MAY)
    untouched = set(Duty.objects.filter(contract=three_alike[2]).values_list("pk"))
    record_duty(first, DutyKind.SURVEY, date(2026, 5, 20))
    record_duty(first, DutyKind.INSPECTION, date(2026, 5, 20))
    office.read("05-20", 1010, "removed", n=2)
    office.read("05-20", 0, "installed", n=2, meter="N2", meter_expires="2036-04")
    plan_all(JUNE)

    # Every four years, to the day before. With no record, it is overdue since it was listed.
    assert due(DutyKind.SURVEY) == [date(2030, 5, 19), date(2028, 3, 9), date(2028, 3, 9)]
    assert due(DutyKind.INSPECTION) == [date(2030, 5, 19), MAY, MAY]
    assert due(DutyKind.EXCHANGE) == [date(2030, 2, 28), date(2036, 4, 30), date(2030, 2, 28)]
    assert untouched <= set(Duty.objects.values_list("pk"))
    assert second.duties.count() == len(DutyKind)


def test_a_date_that_is_taken_away_makes_its_duty_due_at_once(three_alike):
    plan_all(MAY)
    Meter.objects.filter(serial="M2").update(expiry_month=None)
    plan_all(JUNE)

    assert due(DutyKind.EXCHANGE) == [date(2030, 2, 28), JUNE, date(2030, 2, 28)]


def test_a_newcomer_gets_duties_and_a_leaver_loses_them(office, three_alike):
    plan_all(MAY)
    office.read("05-20", 1010, "move_out")
    office.load("contracts", [contract_row(4)])
    plan_all(JUNE)

    names = set(Duty.objects.values_list("contract__customer__name", flat=True))
    assert names == {"見本 2", "見本 3", "見本 4"}


def test_a_day_with_no_change_locks_and_writes_nothing(three_alike):
    plan_all(MAY)
    with CaptureQueriesContext(connection) as queries:
        plan_all(JUNE)

    assert queries
    assert not [each for each in queries if "UPDATE" in each["sql"] or "DELETE" in each["sql"]]
