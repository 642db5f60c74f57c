from datetime import date, time
from uuid import uuid4

import pytest
from django.test import Client

from portal.logins.roles import FIELD, SAFETY
from safety.duties.models import SafetySettings
from safety.visits.checklists import checklist
from safety.visits.models import Slot, Visit
from tests.office import make_user, point
from tests.portal.workflows.requests.conftest import Desk
from tests.staff import signed_in


def titles(contract):
    return [notice.title for notice in contract.notices.filter(withdrawn=False).order_by("pk")]


def last_said(contract):
    return "\n".join(contract.notices.latest("pk").words["ja"])


def pass_on(clerk, contract):
    """A name change. It returns the new holder."""
    desk = Desk(clerk)
    person = {"name": "見本 次郎", "kana": "ミホン ジロウ", "phone": "0540000000"}
    desk.accept(desk.enter("name_change", contract, **person))
    return contract.holder


class Field:
    """A field worker's phone."""

    def __init__(self):
        self.user, self.client = make_user("field@example.com", FIELD), Client()
        self.client.force_login(self.user)

    def send(self, visit, outcome="done", **data):
        Visit.objects.filter(pk=visit.pk).update(worker=self.user)
        data = {
            "key": uuid4(),
            "outcome": outcome,
            "checklist": list(checklist(visit.purpose)),
        } | data
        return self.client.post(f"/visits/{visit.pk}/", data)

    def finish(self, visit, outcome="done", **data):
        page = self.send(visit, outcome, **data)
        assert page.status_code == 302, (page.context["form"].errors, page.context["work"].errors)


@pytest.fixture
def officer(office, today):
    """Signed in with the safety role, and no more."""
    today("05-15")
    return signed_in("safety@example.com", SAFETY)


@pytest.fixture
def field(officer):
    return Field()


@pytest.fixture
def home(office, officer):
    """Of a retailer that is its own network operator. Only its survey is near."""
    contract = office.contract(
        plan="miyazaki-last-resort",
        email="a@example.com",
        last_survey="2022-07-01",
        meter_expires="2030-03",
    )
    done = [
        {"supply_point": point(), "duty": duty, "date": "2026-01-10"}
        for duty in ("周知", "漏えい検査")
    ]
    office.load("duties", done)
    SafetySettings.objects.create(
        retailer=contract.customer.retailer, emergency_phone="000-0119", meter_test_fee=5500
    )
    return contract


@pytest.fixture
def slot(home):
    def make(day, capacity=1):
        when = {
            "date": date.fromisoformat(f"2026-{day}"),
            "start_time": time(9),
            "end_time": time(12),
        }
        return Slot.objects.create(retailer=home.customer.retailer, capacity=capacity, **when)

    return make
