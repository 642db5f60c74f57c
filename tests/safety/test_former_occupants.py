"""Only whoever lives there now speaks for the premises."""

from datetime import date

import pytest

from contracts.models import Contract
from safety.surveys import surveying
from safety.surveys.models import Appliance
from safety.visits import booking
from safety.works import estimating
from safety.works.models import Job
from tests.safety.conftest import pass_on

JSON = "application/json"
TODAY = date(2026, 5, 15)
BOOSTER = {"kind": "booster", "maker": "見本", "model": "B1"}
WORKS = {"work": "new_supply", "description": "見本の工事"}


def succeed(office, home, day):
    Contract.objects.filter(pk=home.pk).update(end_date=day)
    return office.contract(plan=home.plan, name="次の 見本", start_date=day, opens="move_in")


def post(customer, what, contract, data):
    return customer.post(f"/api/v1/{what}/", data | {"contract": contract.pk}, JSON).status_code


@pytest.mark.parametrize("day", [date(2026, 5, 1), TODAY])
def test_a_leaver_can_do_nothing_once_the_next_has_moved_in(office, home, slot, day):
    leaver = office.customer(home)
    visit = booking.arrange(home, "survey", TODAY, date(2026, 6, 1))
    job = estimating.apply_as_customer(home, on=TODAY, **WORKS)
    Job.objects.update(state=Job.State.ESTIMATED)
    newcomer = succeed(office, home, day)
    assert leaver.post("/safety/approval/", BOOSTER | {"confirm": ""}).context["form"].errors
    assert post(leaver, "appliances", home, BOOSTER) == 422
    assert post(leaver, "works", home, WORKS) == 422
    assert post(leaver, "tests", home, {"subject": "meter"}) == 422
    assert post(leaver, f"visits/{visit.pk}/book", home, {"slot": slot("05-20").pk}) == 422
    assert post(leaver, f"works/{job.pk}/order", home, {"total": job.total}) == 422
    assert not Appliance.objects.exists()
    assert post(office.customer(newcomer), "appliances", newcomer, BOOSTER) == 201


def test_a_newcomer_adds_nothing_to_the_register_of_one_who_is_still_there(office, home):
    newcomer = succeed(office, home, date(2026, 6, 1))
    assert post(office.customer(newcomer), "appliances", newcomer, BOOSTER) == 422
    assert post(office.customer(home), "appliances", home, BOOSTER) == 201


def test_a_former_holder_cannot_order_the_works_that_they_asked_about(office, clerk, home):
    former, job = office.customer(home), estimating.apply_as_customer(home, on=TODAY, **WORKS)
    pass_on(clerk, home)
    Job.objects.update(state=Job.State.ESTIMATED)
    former.post(f"/works/{job.pk}/", {"total": job.total})
    assert post(former, f"works/{job.pk}/order", home, {"total": job.total}) == 422
    assert Job.objects.get().state == Job.State.ESTIMATED


def test_the_desk_cannot_be_flooded_with_appliances_or_works(office, home, monkeypatch):
    monkeypatch.setattr(surveying, "MOST_AWAITING_APPROVAL", 1)
    monkeypatch.setattr(estimating, "MOST_A_DAY", 1)
    customer = office.customer(home)
    for name, answer in ("A", 201), ("B", 422):
        assert post(customer, "appliances", home, BOOSTER | {"model": name}) == answer
        assert post(customer, "works", home, WORKS | {"description": name}) == answer
    assert (Appliance.objects.count(), Job.objects.count()) == (1, 1)
