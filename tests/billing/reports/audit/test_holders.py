import pytest

from billing.books.money.card_charges import CardCharge
from contracts.models import Customer
from contracts.models.requests import Request
from tests.billing.reports.audit.conftest import day, debit, found, method_of, pass_on
from tests.staff import do


def request_of(contract, kind, *states, **facts):
    request = Request.objects.create(
        kind=kind,
        state=states[-1],
        retailer=contract.customer.retailer,
        customer=contract.customer,
        contract=contract,
        received_date=day("05-13"),
        **facts,
    )
    for state in states:
        request.steps.create(state=state)
    return request


@pytest.mark.parametrize(("changed", "checks"), [("05-12", []), ("05-11", ["wrong_holder"])])
def test_a_bill_belongs_to_the_holder_at_the_end_of_its_period(owing, changed, checks):
    pass_on(owing, changed)
    assert found("05-20") == checks


def a_case(contract):
    facts = {"ground": "misuse", "remedy": "stop", "opened_date": day("05-13")}
    return contract.cases.create(debtor=contract, **facts)


def a_pause(contract, kind="vulnerable"):
    return contract.pauses.create(kind=kind, start_date=day("05-13"))


def a_guarantor(contract):
    return contract.deposits.create(amount=9000, guarantor="保証人", asked_date=day("04-11"))


@pytest.mark.parametrize("make", [a_case, a_pause, a_guarantor, method_of])
def test_nothing_personal_outlasts_its_holder(owing, make):
    make(owing)
    assert found("05-20") == []
    pass_on(owing, "05-15")
    assert found("05-20") == ["former_holder"]


def test_a_disasters_pause_does(owing):
    a_pause(owing, "disaster")
    pass_on(owing, "05-15")
    assert found("05-20") == []


def test_a_case_is_about_the_same_customers_debt(office, owing):
    home = office.contract(2)
    type(home).objects.filter(pk=home.pk).update(customer=owing.customer)
    home.cases.create(
        debtor=owing, ground="other_contract", remedy="stop", opened_date=day("07-02")
    )
    assert found("07-02") == []
    pass_on(owing, "07-03")
    assert found("07-03") == ["stop_without_ground"]


def test_post_does_not_follow_a_withdrawn_move_out(owing):
    request_of(owing, "move_out", "accepted", "withdrawn", address="転居先")
    assert found("05-20") == []
    Customer.objects.update(mail_address="転居先")
    assert found("05-20") == ["misdirected_post"]


def test_only_the_present_holder_can_cool_off(owing):
    sale = request_of(owing, "start", "done", "cooled_off")
    request_of(owing, "name_change", "done", effective_date=day("05-15"))
    assert found("05-20") == []
    sale.state = "done"
    sale.save()
    request_of(owing, "start", "cooled_off")
    assert found("05-20") == ["former_holder"]


def debited(method, on):
    debit(method, method.contract.bills.get(), on, "05-27")


def charged(method, on):
    facts = {"customer_present": False, "excused": False, "status": "succeeded", "amount": 7639}
    days = {"date": day("05-13"), "confirmed_date": day(on)}
    CardCharge.objects.create(contract=method.contract, method=method, bill_ids=[], **facts, **days)


def refunded(method, on):
    facts = {"date": day("05-13"), "amount": 100, "way": "bank", "status": "paid"}
    method.contract.refunds.create(method=method, sent_date=day(on), **facts)


@pytest.mark.parametrize("use", [debited, charged, refunded])
@pytest.mark.parametrize(("on", "is_found"), [("05-15", False), ("05-16", True)])
@pytest.mark.parametrize("lost_by", ["ending", "name change"])
def test_a_method_can_be_used_to_its_last_day(owing, use, on, is_found, lost_by):
    if lost_by == "ending":
        method = method_of(owing, status="ended", ended_date=day("05-15"))
    else:
        method = method_of(owing)
        pass_on(owing, "05-15")
    use(method, on)
    assert ("wrong_method" in found("05-20")) == is_found


@pytest.mark.parametrize(("novelty", "checks"), [(1, []), (0, ["wrong_method"])])
def test_a_newcomer_may_give_the_earlier_account_but_a_file_may_not(owing, novelty, checks):
    method_of(owing, status="ended", ended_date=day("05-15"))
    pass_on(owing, "05-15")
    given = method_of(owing, novelty=novelty)
    owing.methods.filter(pk=given.pk).update(novelty=0)
    assert found("05-20") == checks


@pytest.mark.parametrize(
    ("plan", "checks"), [("shizuoka-general", []), ("miyazaki-last-resort", ["wrong_method"])]
)
def test_a_reissue_does_not_bring_back_a_debit_that_the_terms_have_ended(
    office, clerk, today, plan, checks
):
    contract = office.contract(plan=plan)
    office.month("05-12", 1030)
    mandate = method_of(contract)
    debit(mandate, contract.bills.get(), "05-20", "05-27", result="1")
    today("05-30")
    reading = {"date": "2026-05-12", "kind": "regular", "value": 1029}
    do(clerk, "correct_reading", contract.readings.get().pk, **reading)
    debit(mandate, office.last_bill(), "06-01", "06-05", result=None)
    assert found("06-01") == checks
