"""At 100 kPa, 100 m³ are 100 × 201.325 ÷ 102.796 = 195 m³, which cost 1,741.15 + 39,717.60."""

import pytest
from django.core.management import CommandError

from contracts.models import Meter
from tests import staff
from tests.office import point

CORRECTED = [(195, 41458)]


def exchange(day="04-20", serial="N1", old=1000, **more):
    row = {"supply_point": point(), "date": f"2026-{day}"}
    new = {"kind": "installed", "value": 0, "meter": serial}
    return [row | {"kind": "removed", "value": old}, row | new | more]


@pytest.mark.parametrize(("kpa", "usage"), [("1.0", 130), ("2.3", 130), ("2.5", 130), ("2.6", 131)])
def test_only_pressure_above_the_terms_maximum_is_corrected(office, kpa, usage):
    office.contract(pressure=kpa)
    office.month("05-12", 1130)
    assert office.bills("usage") == [(usage,)]
    assert office.command("audit", "--on", "2026-05-12") == []


def test_the_pressure_passes_through_every_exchange_in_a_file(office):
    office.contract(pressure=100)
    office.load("readings", exchange() + exchange("04-25", "N2", old=0))
    office.month("05-12", 100)
    assert office.bills() == CORRECTED


def test_a_pressure_of_zero_ends_the_correction(office):
    office.contract(pressure=100)
    office.load("readings", exchange(pressure=0))
    office.month("05-12", 100)
    assert office.bills() == [(100, 22046)]


def test_the_pressure_outlasts_an_exchange_in_the_admin_and_its_correction(office, clerk):
    contract = office.contract(pressure=50)
    new = {"date": "2026-04-20", "value": 0}
    staff.do(clerk, "exchange_meter", contract.pk, old_value=1000, meter="N7", **new)
    staff.do(clerk, "correct_pressure", contract.first_meter_id, pressure=100)
    fitted = contract.readings.get(kind="installed")
    staff.do(clerk, "correct_reading", fitted.pk, kind="installed", meter="N1", **new)
    office.month("05-12", 100)
    assert office.bills() == CORRECTED


def test_the_next_contract_keeps_the_pressure_with_a_new_meter(office):
    office.contract(pressure=100, start_date="2026-03-11", end_date="2026-04-10")
    office.contract(name="見本 次", meter="N1", start_value=0)
    office.month("05-12", 100)
    assert office.bills() == CORRECTED


def test_the_audit_lists_a_pressure_that_an_earlier_exchange_lost(office):
    office.contract(pressure=100)
    office.load("readings", exchange())
    Meter.objects.filter(serial="N1").update(pressure=None)
    with pytest.raises(CommandError):
        office.command("audit", "--on", "2026-04-20")
    assert [(row["check"], "100 kPa" in row["detail"]) for row in office.printed] == [
        ("unbilled_gas", True)
    ]
