"""With the flat prices, 50 m³ in a summer month costs:

パレットガスA  1,022.38 + 156.35 × 50 = 8,839
パレットガスB  1,056.00 + 160.28 × 50 = 9,070, less 272 at 3% or 544 at 6%
"""

import zipfile

import pytest
from django.core.management import CommandError

from contracts.models import Contract, Retailer
from contracts.models.requests import Request
from portal.logins.models import Access
from tests.office import make_user, point
from tests.pdf import text_of
from tests.portal.workflows.requests.conftest import PALLET, link_in, mailed
from tests.staff import do, refusal

A, B, B_3, B_6 = 8839, 9070, 8798, 8526


def pallet(office, n=1, plan="cde-pallet-b", **changes):
    return office.contract(n, plan=plan, email=f"old{n}@example.com", **PALLET | changes)


def months(office, *days, n=1):
    for day in days:
        office.month(day, 1000 + 50 * (int(day[:2]) - 4), n=n)


def charges(office):
    return [charge for _usage, charge in office.bills()]


def test_a_plan_changes_from_the_day_after_the_next_regular_reading(desk, office):
    contract = pallet(office, plan="cde-pallet-a")
    months(office, "05-10")
    form = {"offer": "cde-pallet-b:double", "confirm": ""}
    customer, url = office.customer(contract), "/requests/new/plan_change/"
    assert "満たす必要" in customer.post(url, form | {"conditions": "floor-heating"}).text
    customer.post(url, form | {"conditions": ["floor-heating", "bath-heater", "eco-heater"]})
    request = desk.accept(Request.objects.get())
    assert request.contract.plan == "cde-pallet-a"
    months(office, "06-10", "07-10")
    office.daily("07-10")
    assert Contract.objects.get().choice == ("cde-pallet-b", "double")
    do(desk.client, "rebill", contract.pk, first="2026-05-01", last="2026-06-30")
    assert charges(office) == [A, A, B_6]


@pytest.mark.parametrize(
    ("condition", "since", "expected"),
    [
        ("floor-heating", "05-10", [B_6, A, A, A]),
        ("floor-heating", "05-11", [B_6, B_6, A, A]),
        ("bath-heater", "06-01", [B_6, B_6, B_3, B_3]),
        (["bath-heater", "eco-heater"], "07-15", [B_6, B_6, B_6, B_6]),
    ],
)
def test_a_lapse_is_settled_back_to_the_first_reading_on_or_after_it(
    desk, office, today, condition, since, expected
):
    contract = pallet(office, discount="double")
    months(office, "05-10", "06-10", "07-10")
    today("07-20")
    desk.accept(desk.enter("lapse", contract, date=f"2026-{since}", conditions=condition))
    months(office, "08-10")
    assert charges(office) == expected
    assert office.books_are_true()


def test_refusing_the_installation_check_ends_the_plan_with_no_settling_back(desk, office):
    contract = pallet(office)
    months(office, "05-10")
    desk.accept(desk.enter("check_refused", contract))
    months(office, "06-10", "07-10")
    assert charges(office) == [B, B, A]
    again = desk.enter("plan_change", contract, offer="cde-pallet-b:", conditions="floor-heating")
    assert "設置確認" in refusal(desk.client, "accept_request", again.pk)


def test_a_name_change_passes_on_the_debts_and_not_the_private_details(desk, office, client, today):
    contract = office.contract(email="old@example.com", phone="0540001111")
    office.month("05-10", 1030)
    paid, receipt = office.last_bill(), office.pay("05-12", 7639)
    office.month("06-10", 1050)
    today("06-15")
    old = office.customer(contract)
    heir = {"name": "見本 次", "kana": "ツギ", "phone": "0540002222", "email": "next@example.com"}
    old.post("/requests/new/name_change/", heir | {"confirm": ""})
    request = Request.objects.get()
    old.post(f"/requests/{request.pk}/")
    assert refusal(desk.client, "accept_request", request.pk)
    client.post(link_in("\n".join(mailed())))
    contract = desk.accept(request).contract
    user = make_user("next@example.com")
    Access.objects.create(user=user, customer=contract.customer)
    client.force_login(user)
    assert (office.balance(), contract.customer.phone) == (5463, "0540002222")
    assert client.get(f"/bills/{office.last_bill().number}/").status_code == 200
    for path in f"/bills/{paid.number}/", f"/payments/{receipt.pk}.pdf", f"/requests/{request.pk}/":
        assert client.get(path).status_code == 404
    for path in "/", "/bills/", "/usage/", "/payments/":
        assert "7,639" not in client.get(path).text
    office.month("07-10", 1060)
    assert old.get("/api/v1/bills/").json()["results"] == []
    assert old.get(f"/former-bills/{paid.number}.pdf").status_code == 200
    assert old.get(f"/former-bills/{office.last_bill().number}.pdf").status_code == 404


def test_a_name_change_is_refused_once_the_contract_has_ended(desk, office):
    contract = office.contract()
    heir = {"name": "見本 次", "kana": "ツギ", "phone": "0540002222"}
    request = desk.enter("name_change", contract, **heir)
    office.month("05-10", 1030, "move_out")
    assert "新規" in refusal(desk.client, "accept_request", request.pk)


def test_paper_bills_cost_a_fee_only_where_the_terms_have_one(desk, office, tmp_path):
    Retailer.objects.update(paper_fee=220)
    form = {"mail_postcode": "1000001", "mail_address": "見本の送付先", "wants_paper": "on"}
    for contract in pallet(office), office.contract(2, email="two@example.com"):
        office.customer(contract).post("/requests/contact/", form | {"confirm": ""})
    pallet(office, 3)
    for n in 1, 2, 3:
        months(office, "05-10", n=n)
    do(desk.client, "rebill", office.last_bill().contract_id, first="2026-05-01", last="2026-05-30")
    assert office.bills("charge", "total", "tax") == [(B, B + 220, (B + 220) // 11)]
    assert office.bills("total", n=2) == [(1430 + 10349,)]
    office.command("print_bills", tmp_path / "bills.zip", "--since", "2026-05-01")
    with zipfile.ZipFile(tmp_path / "bills.zip") as batch:
        assert [("見本の送付先" in text_of(batch.read(n))) for n in batch.namelist()] == [True] * 2
    assert office.books_are_true()


@pytest.mark.parametrize(
    ("notified", "dates"), [("06-03", ("06-03", "07-03")), ("06-04", ("06-04", "07-06"))]
)
@pytest.mark.parametrize("billed_first", [True, False])
def test_a_gas_bill_follows_electricity_from_the_fourth_business_day(
    desk, office, today, notified, dates, billed_first
):
    pallet(office)
    office.read("05-10", 1050)
    if billed_first:
        office.bill("05-10")
        today(notified)
    row = {"supply_point": point(), "month": "2026-05", "date": f"2026-{notified}"}
    for _ in range(2):
        office.load("electricity_dates", [row])
    office.bill("05-15")
    assert office.bills("obligation_date", "due_date") == [dates]
    office.contract(2)
    with pytest.raises(CommandError):
        office.load("electricity_dates", [row | {"supply_point": point(2)}])


def test_sites_on_one_statement_are_all_due_with_the_last(desk, office, today):
    first = pallet(office, customer_number="C1", name="見本")
    pallet(office, 2, customer_number="C1", name="見本")
    desk.accept(desk.enter("one_statement", first))
    months(office, "05-10")
    office.read("05-10", 1050, n=2)
    office.bill("06-09")
    office.daily("06-09", "06-10")
    assert office.bills("obligation_date", "due_date") == [("06-03", "07-09")]
    assert first.bills.count() == 2
    customer = office.customer(first)
    assert f"{2 * B:,}円" in customer.get("/statements/").text
    assert f"{2 * B:,}円" in text_of(customer.get("/statements/2026-06.pdf").content)
    assert office.books_are_true()
