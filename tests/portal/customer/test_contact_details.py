"""Names, addresses and numbers are held to the same rules by every way in."""

import pytest
from django.test import Client

from contracts.models import Customer
from contracts.models.requests import Request
from portal.forms.changes import NameChangeForm
from portal.staff.safety.works_tasks import ApplicationForm as WorksApplication
from tests.office import make_user
from tests.portal.workflows.requests.conftest import Desk, application

UNPRINTABLE = "印字できません"


@pytest.fixture
def admin(office):
    client = Client()
    client.force_login(make_user("admin@example.com", is_staff=True, is_superuser=True))
    return client


def edit(admin, record, **changes):
    """The fields that the admin refuses."""
    url = f"/admin/contracts/{record._meta.model_name}/{record.pk}/change/"
    page = admin.get(url)
    forms = [page.context["adminform"].form]
    forms += [each.formset.management_form for each in page.context["inline_admin_formsets"]]
    shown = {f.html_name: f.value() for form in forms for f in form if f.value() is not None}
    page = admin.post(url, shown | {"change_reason": "見本"} | changes)
    record.refresh_from_db()
    return set() if page.status_code == 302 else set(page.context["adminform"].form.errors)


def test_the_admin_reads_a_customer_as_their_own_form_would(office, admin):
    customer = office.contract().customer
    wrong = {"name": "张晓", "mail_postcode": "12", "phone": "1e1", "mail_address": "\ue000"}
    assert edit(admin, customer, **wrong) == set(wrong)
    assert not edit(admin, customer, name="髙﨑𠮷", mail_postcode="123-4567")
    assert (customer.name, customer.mail_postcode, customer.phone) == ("髙﨑𠮷", "1234567", "")
    page = admin.get(f"/admin/contracts/customer/{customer.pk}/change/")
    assert "maxlength" not in str(page.context["adminform"].form["mail_postcode"])


def test_the_admin_reads_a_place_and_a_retailer_likewise(office, admin):
    contract = office.contract()
    for record in contract.premises, contract.customer.retailer:
        assert edit(admin, record, postcode="12", address="서울") == {"postcode", "address"}
        assert not edit(admin, record, postcode="123-4567")
        assert record.postcode == "1234567"


def test_an_old_fault_in_a_record_blocks_no_other_change(office, admin):
    contract = office.contract()
    Customer.objects.update(name="张本", phone="1e1", mail_postcode="12", mail_address="\ue000")
    assert not edit(admin, contract.customer, kana="ミホン")
    api, url = office.customer(contract), f"/api/v1/contracts/{contract.pk}/customer/"
    assert api.patch(url, {"wants_paper": True}, "application/json").json()["wants_paper"]
    refused = api.patch(url, {"mail_address": "서울"}, "application/json")
    assert UNPRINTABLE in refused.json()["details"]["mail_address"][0]
    assert Customer.objects.values_list("name", "kana").get() == ("张本", "ミホン")


def test_an_application_or_a_new_holder_that_cannot_be_printed_is_refused(office):
    contract = office.contract()
    data = application(plan="shizuoka-general", name="김민수", address="静岡市\ue000")
    details = Client().post("/api/v1/applications/", data, "application/json").json()["details"]
    assert set(details) == {"name", "address"}
    assert UNPRINTABLE in NameChangeForm(contract, data).errors["name"][0]
    works = WorksApplication(data | {"post_address": "서울"})
    assert {"name", "address", "post_address"} <= set(works.errors)


def test_an_application_that_is_already_stored_can_still_be_accepted(office, admin, today):
    today("05-15")
    office.contract()
    desk = Desk(admin)
    request = desk.take()
    Request.objects.update(name="张本", address="静岡県静岡市葵区追手町\ue000")
    contract = desk.start(request).contract
    assert contract.customer.name == "张本"
    assert contract.premises.address.endswith("\ue000")
