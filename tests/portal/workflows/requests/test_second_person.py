import pytest

from billing.facts.readings import Reading
from contracts.models import Contract
from portal.oversight.models import Approval
from tests.staff import do, preview


@pytest.mark.parametrize("is_billed", [True, False])
def test_one_clerk_cannot_make_gas_free_by_a_cooling_off(desk, office, today, is_billed):
    request = desk.finish(desk.start(desk.take(channel="phone_sale", date="2026-05-15")), 100)
    today("06-12")
    office.month("06-12", 130, n=9)
    if not is_billed:
        do(desk.client, "withdraw_reading", Reading.objects.get(value=130).pk)
    preview(desk.client, "cool_off", request.pk, day="2026-06-12", misled="on")
    assert Contract.objects.get().stage != Contract.Stage.COOLED_OFF
    assert Approval.objects.get().matters[0]["amount"] == office.balance(9)
