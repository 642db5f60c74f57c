from decimal import Decimal

import pytest

from billing.books.bills import Bill
from billing.reports.audit.asking import audit
from billing.runs.holds import Hold
from contracts.models import Meter
from tests.billing.reports.audit.conftest import day, found, tamper


def estimated(office):
    office.month("05-12", 1030)
    office.month("06-10", kind="absent")
    office.month("07-10", 1050)


def exchanged(office):
    office.read("05-01", 1020, "removed")
    office.read("05-01", 5, "installed", meter="NEW")
    office.month("05-12", 15)


def rolled_over(office):
    Meter.objects.update(digits=4)
    office.contract(2, start_value=9990)
    office.month("05-12", 20, n=2)


def under_pressure(office):
    Meter.objects.update(pressure=Decimal(100))
    office.month("05-12", 1030)


@pytest.mark.parametrize("history", [estimated, exchanged, rolled_over, under_pressure])
@pytest.mark.parametrize(("error", "check"), [(-2, "unbilled_gas"), (2, "gas_billed_twice")])
def test_the_bills_must_add_up_to_what_the_meters_passed(office, history, error, check):
    office.contract()
    history(office)
    assert found("07-10") == []
    last = Bill.objects.periods().latest("end_date")
    tamper(Bill.objects.filter(pk=last.pk), usage=last.usage + error)
    assert found("07-10") == [check]


def test_the_evidence_names_the_bill_and_both_volumes(office, owing, english):
    tamper(owing.bills, usage=25)
    (finding,) = audit(day("05-12"))
    assert finding == (
        owing.pk,
        owing.premises.supply_point,
        "unbilled_gas",
        "From 2026-04-10 to 2026-05-12 the meter passed 30 m³."
        f" The bills to {owing.bills.get().number} have 25 m³.",
    )


def test_a_bill_must_end_on_a_reading(owing):
    tamper(owing.readings, value=1020)
    assert found("05-12") == ["gas_billed_twice"]


def test_a_reading_is_unbilled_only_once_a_run_has_passed_it_by(office, owing):
    office.read("06-10", 9000)
    assert found("06-10") == []
    office.bill("06-10")
    assert found("06-10") == []
    Hold.objects.all().delete()
    assert found("06-10") == ["unbilled_gas"]


@pytest.mark.parametrize(("index", "is_found"), [(1040, False), (1130, True)])
def test_gas_that_passes_while_stopped(office, owing, index, is_found):
    office.month("05-25", 1040, "stop")
    office.month("06-10", index)
    Hold.objects.all().delete()
    assert ("unbilled_gas" in found("06-10")) == is_found


def test_a_contract_that_is_not_read_must_be_held(office, owing):
    assert found("09-01") == []
    office.bill("09-01")
    assert found("09-01") == []
    Hold.objects.all().delete()
    assert found("09-01") == ["not_being_billed"]


def test_a_contract_that_came_after_the_run_has_not_been_forgotten(office, owing):
    office.bill("09-01")
    office.contract(2)
    assert found("09-01") == []


def test_a_start_must_be_within_half_a_year(office):
    office.contract(start_date="2026-11-12")
    assert (found("05-12"), found("05-11")) == ([], ["far_start"])
