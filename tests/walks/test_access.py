"""Every route, as a stranger, as another customer and in each role."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from billing.runs.billing import bill_contracts
from contracts.models.requests import Request
from portal.demo.households import contract_at
from portal.demo.meetings import PASSED_ON
from portal.logins.models import Access
from tests.office import Office, make_user
from tests.staff import signed_in
from tests.walks import routes

ROUTES = dict(routes.all_routes())
OWNED = {name: model for model, names in routes.OWNER_ONLY.items() for name in names}
ROLES_OF = {name: roles for roles, names in routes.BY_ROLE.items() for name in names.split()}
NO_SUCH_KEY = 99_999_999


def roles_of(name):
    if name in routes.ANY_STAFF:
        return routes.ROLES
    space, _, last = name.rpartition(":")
    if space == "admin":
        return ROLES_OF.get("_".join(last.split("_")[:2]))
    return ROLES_OF.get(last) if space or name not in OWNED else None


FOR_STAFF = [name for name in ROUTES if roles_of(name) is not None]


def address(name, **keys):
    """With a real record's keys if they are given, or else with any."""
    made_up = {"year": 2026, "month": "2026-05", "kind": "move-out", "app_label": "billing"}
    keys = made_up | {"number": "00000001-001"} | keys
    return reverse(name, kwargs={each: keys.get(each, NO_SUCH_KEY) for each in ROUTES[name]})


def is_turned_away(response):
    if response.status_code == 302:
        return "/login/" in response.url
    return response.status_code in (401, 403)


@pytest.fixture
def neighbour(sample):
    client, user = Client(), make_user("neighbour@example.com")
    Access.objects.create(user=user, customer=contract_at(49).customer)
    client.force_login(user)
    return client


def test_every_route_is_known_here():
    known = {*routes.PUBLIC, *routes.BY_MAILED_LINK, *routes.SIGNED_IN, *routes.BY_TOKEN}
    assert set(ROUTES) == {*known, *OWNED, *FOR_STAFF}


def test_a_stranger_reaches_only_the_public_pages(sample, client):
    for name in [*routes.SIGNED_IN, *OWNED, *routes.BY_TOKEN, *FOR_STAFF]:
        for send in client.get, client.post:
            assert is_turned_away(send(address(name))), name
    for name in routes.BY_MAILED_LINK:
        page = client.get(address(name))
        assert page.status_code == 404 or not page.context.get("form") or page.context["token_fail"]


def test_a_customer_reaches_nothing_of_anothers(neighbour):
    for name, label in OWNED.items():
        record = apps.get_model(label).objects.earliest("pk")
        keys = {key: getattr(record, key) for key in ROUTES[name]}
        answers = {
            send(address(name, **keys)).status_code for send in (neighbour.get, neighbour.post)
        }
        assert answers - {405} == {404}, name

    other = contract_at(1)
    for name in routes.SIGNED_IN:
        page = neighbour.get(address(name), {"contract": other.pk})
        assert page.status_code < 500
        for private in other.customer.name, other.premises.address, other.bills.last().number:
            assert private.encode() not in b"".join(page), name


def test_a_former_holder_reaches_only_what_was_theirs(sample, time_machine, tmp_path):
    contract, last = contract_at(PASSED_ON), contract_at(PASSED_ON).readings.latest("date", "pk")
    time_machine.move_to(timezone.now() + timedelta(3))
    row = {"supply_point": contract.premises.supply_point, "date": timezone.localdate()}
    Office(tmp_path).load("readings", [row | {"value": last.value + 5, "kind": "move_out"}])
    bill_contracts([contract.pk], on=timezone.localdate())
    former, heir = contract.holders.order_by("pk")
    client, user = Client(), make_user("former@example.com")
    Access.objects.create(user=user, customer=former.customer)
    client.force_login(user)
    tried = set()
    for name, label in OWNED.items():
        model = apps.get_model(label)
        fields = {field.name for field in model._meta.fields}
        whose = {"holder": heir} if "holder" in fields else {"contract": contract}
        theirs = model.objects.filter(**whose) if fields & whose.keys() else []
        for record in [contract] if model is type(contract) else theirs[:1]:
            if model is not Request or record.customer != former.customer:
                url = address(name, **{key: getattr(record, key) for key in ROUTES[name]})
                assert {client.get(url).status_code, client.post(url).status_code} <= {404, 405}, (
                    name
                )
                tried.add(label)
    assert tried >= {"contracts.contract", "billing.bill"}

    secrets = heir.customer.name, heir.customer.number, contract.bills.filter(holder=heir)[0].number
    for name in routes.SIGNED_IN:
        page = client.get(address(name), {"contract": contract.pk})
        assert page.status_code < 500
        assert not [each for each in secrets if each.encode() in b"".join(page)], name
    own = contract.bills.filter(holder=former)[0]
    assert client.get(address("bill_pdf", number=own.number)).status_code == 200


def test_a_customer_reaches_nothing_of_the_staffs(neighbour):
    for name in [*FOR_STAFF, *routes.BY_TOKEN]:
        assert is_turned_away(neighbour.post(address(name))), name


@pytest.mark.parametrize("role", routes.ROLES)
def test_each_role_reaches_its_own_work_and_no_other(sample, role):
    client = signed_in("role@example.com", role)
    for name in set(FOR_STAFF) - set(routes.ANY_STAFF):
        may, url = role in roles_of(name), address(name)
        if not name.startswith("admin:") or name.endswith("_changelist"):
            assert is_turned_away(client.get(url)) != may, name
        elif not may:
            # A table's other pages look the record up first.
            model = apps.get_model(*name[6:].split("_")[:2])
            keys = model.objects.values_list("pk", flat=True)[:1]
            for key in keys:
                assert is_turned_away(client.get(address(name, object_id=key, id=key))), name
    for name in routes.OWNER_ONLY["billing.bill"]:
        assert client.get(address(name)).status_code == 404
