"""Last readings that are taken back, and files whose rows meet each other."""

import pytest

from contracts.models import Contract
from contracts.models.requests import Request
from tests.office import contract_row, point
from tests.staff import do


def switch(office, received):
    office.load("switches", [{"supply_point": point(), "received": f"2026-{received}"}])


@pytest.mark.parametrize("completed", [False, True])
def test_a_switch_whose_reading_is_withdrawn_still_ends_the_contract(
    office, clerk, today, completed
):
    today("05-15")
    contract = office.contract()
    office.month("05-12", 1030)
    switch(office, "05-15")
    today("06-10")
    office.read("06-09", 1099)
    if completed:
        office.daily("06-10")
    do(clerk, "withdraw_reading", contract.readings.latest("date").pk)
    office.month("06-10", 1060)
    # 29 days, prorated as a switch away is: 1,430 × 29 ÷ 30 + 30 × 206.98.
    assert office.bills("end", "charge")[1:] == [("06-10", 7591)]
    office.daily("06-10")
    assert Request.objects.get().state == "done"


def test_the_next_contracts_switch_is_not_taken_for_a_repeat(office, today):
    today("06-20")
    office.contract(start_date="2026-05-11")
    office.month("06-10", 1030, "switch_out")
    office.contract(start_date="2026-06-11", start_value=1030, opens="switch_in", name="見本 次")
    switch(office, "06-20")
    assert str(Contract.objects.latest("start_date").end_date) == "2026-07-10"


def test_a_few_days_of_history_do_not_vouch_for_a_month(office):
    office.contract(start_date="2026-04-09", opens="move_in", previous_usage=23)
    office.month("04-10", 1090)
    office.month("05-12", 8000)
    assert office.holds() == {1: "high_usage"}


def test_the_pressure_passes_to_the_next_occupant_in_whatever_order_the_rows_are(office):
    earlier = contract_row(pressure=100, start_date="2026-03-11", end_date="2026-04-10")
    office.load("contracts", [contract_row(name="見本 次", meter="N1", start_value=0), earlier])
    office.month("05-12", 100)
    assert office.bills() == [(195, 41_458)]
