import pytest

from billing.facts.readings import Reading
from portal.logins.models import Token
from portal.logins.tokens import issue
from tests.office import make_user, point

QUOTE = {"plan": "shizuoka-general", "start": "2026-04-11", "end": "2026-05-12", "usage": 30}
READING = {"supply_point": point(), "date": "2026-05-12", "value": 1030}


def post(client, path, data, token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return client.post(f"/api/v1/{path}/", data, "application/json", headers=headers)


@pytest.fixture
def token(office):
    retailer = office.contract().customer.retailer
    owner = make_user("owner@example.com")
    return issue(Token(scope=Token.Scope.WRITE_READINGS, retailer=retailer, created_by=owner))


def test_a_customer_gets_their_contracts_usage_and_bills(office):
    contract = office.contract()
    office.month("05-12", 1030)
    get = office.customer(contract).get
    assert [c["supply_point"] for c in get("/api/v1/contracts/").json()["results"]] == [point()]
    (month,) = get(f"/api/v1/contracts/{contract.pk}/usage/").json()
    assert (month["month"], month["usage"], month["total"]) == ("2026-05-01", 30, 7639)
    (bill,) = get("/api/v1/bills/").json()["results"]
    assert (bill["total"], bill["tax"], bill["due_date"]) == (7639, 694, "2026-06-11")
    assert get("/api/v1/bills/?contract=x").status_code == 400


def test_a_quote_and_a_bill_show_the_same_working(office, client):
    contract = office.contract()
    office.month("05-12", 1030)
    billed = office.customer(contract).get(f"/api/v1/bills/{office.last_bill().number}/").json()
    quoted = post(client, "quotes", QUOTE).json()
    assert (quoted["tier"], quoted["unit_price"], quoted["charge"]) == ("C", "206.98", 7639)
    assert quoted["working"] == [step for step in billed["working"] if step["kind"] != "metered"]
    (tax,) = [step for step in quoted["working"] if step["kind"] == "tax"]
    assert (tax["inputs"], tax["result"]) == ({"charge": "7639", "percent": "10"}, "694")
    assert (tax["rounding"], tax["clause"]) == ("down_to_yen", "別表第4 2(3)")


@pytest.mark.parametrize(
    ("changes", "status", "code"),
    [
        ({"usage": -1}, 400, "invalid"),
        ({"end": "9999-12-31"}, 400, "invalid"),
        ({"plan": "x"}, 422, "refused"),
    ],
)
def test_every_error_has_one_shape(office, client, changes, status, code):
    response = post(client, "quotes", QUOTE | changes)
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert response.json().keys() == {"code", "message", "details"}


def test_the_schema_is_valid_and_has_its_page(office, client):
    office.command("spectacular", "--validate", "--fail-on-warn")
    assert "/api/v1/quotes/" in office.stdout
    assert client.get("/api/v1/docs/").status_code == 200


def test_a_batch_of_readings_counts_once(office, client, token):
    first, again = (
        post(client, "readings", {"readings": [READING]}, token).json() for _ in range(2)
    )
    assert (first["stored"], again["stored"], again["skipped"]) == (1, 0, 1)
    office.bill("05-12")
    assert office.bills() == [(30, 7639)]


def test_a_batch_with_a_bad_row_is_refused_whole_unless_asked(client, token):
    batch = {"readings": [READING, READING | {"date": "soon"}]}
    refused = post(client, "readings", batch, token)
    (problem,) = refused.json()["details"]["readings"]
    assert (refused.status_code, problem["row"], problem["column"]) == (422, 2, "date")
    assert not Reading.objects.exists()
    assert post(client, "readings", batch | {"skip_bad_rows": True}, token).json()["stored"] == 1


def test_a_misspelt_field_is_not_passed_over(client, token):
    assert (
        post(client, "readings", {"readings": [READING | {"knid": "stop"}]}, token).status_code
        == 400
    )


def test_a_token_reaches_only_its_scope_and_retailer_until_it_is_revoked(office, client, token):
    other = office.contract(2, plan="tobu-akita")
    batch = {"readings": [READING]}
    assert (
        post(
            client, "readings", {"readings": [READING | {"supply_point": point(2)}]}, token
        ).status_code
        == 422
    )
    assert (
        client.get("/api/v1/bills/", headers={"Authorization": f"Bearer {token}"}).status_code
        == 403
    )
    assert post(office.customer(other), "readings", batch).status_code == 401
    Token.objects.update(revoked_at="2026-01-01T00:00Z")
    assert post(client, "readings", batch, token).status_code == 401
    assert not Reading.objects.exists()
