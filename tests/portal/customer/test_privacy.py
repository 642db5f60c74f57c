"""One customer cannot reach another's records, even the last occupant's of their own home."""

import pytest

from tests.office import make_user

PAGES = [
    *("/bills/{bill}/", "/bills/{bill}.pdf", "/bills/?contract={contract}"),
    *(
        "/usage/?contract={contract}",
        "/usage.csv?contract={contract}",
        "/reading/?contract={contract}",
    ),
    *("/payments/?contract={contract}", "/payments/{payment}.pdf", "/notices/{notice}/"),
    *("/payments/method/?contract={contract}", "/payments/debit/?contract={contract}"),
]
API = [
    *("/api/v1/bills/{bill}/", "/api/v1/bills/{bill}/pdf/"),
    *("/api/v1/contracts/{contract}/", "/api/v1/contracts/{contract}/usage/"),
]


@pytest.fixture
def tenants(office):
    earlier = office.contract(name="前の見本")
    office.month("05-12", 1030, "move_out")
    payment = office.pay("05-12", 1000)
    office.daily("06-12")
    later = office.contract(
        name="次の見本", start_date="2026-05-12", opens="move_in", start_value=1030
    )
    office.month("06-10", 1050)
    keys = {"contract": earlier.pk, "bill": earlier.bills.get().number}
    keys |= {"payment": payment.pk, "notice": earlier.notices.get().pk}
    return keys, office.customer(earlier), office.customer(later)


@pytest.mark.parametrize("route", PAGES + API)
def test_a_record_opens_only_for_its_owner(tenants, client, route):
    keys, owner, next_tenant = tenants
    url = route.format(**keys)
    assert owner.get(url).status_code == 200
    assert "no-store" in owner.get(url)["Cache-Control"]
    assert next_tenant.get(url).status_code == 404
    assert client.get(url).status_code == (403 if route in API else 302)
    client.force_login(make_user("nobody@example.com"))
    assert client.get(url).status_code == 404


@pytest.mark.parametrize(
    "route",
    [
        *(
            "/",
            "/bills/",
            "/usage/",
            "/account/",
            "/payments/",
            "/api/v1/bills/",
            "/api/v1/contracts/",
        ),
        "/api/v1/bills/?contract={contract}",
    ],
)
def test_no_list_shows_another_customers_rows(tenants, route):
    keys, _owner, next_tenant = tenants
    page = next_tenant.get(route.format(**keys))
    assert page.status_code == 200
    for private in "前の見本", keys["bill"], "7,639", ":7639":
        assert private not in page.text


@pytest.mark.parametrize(
    "url", ["/admin/", "/admin/billing/bill/", "/admin/tasks/export-bills/", "/rounds/"]
)
def test_a_customer_cannot_enter_the_staffs_pages(tenants, url):
    assert tenants[1].get(url, follow=True).status_code == 403
