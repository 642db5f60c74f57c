"""Money pays what the terms say that it pays, and stays there."""

from datetime import date

import pytest
from django.core.management import CommandError

from billing.books.extras import add_charge
from billing.books.money.payments import Payment
from billing.payments.clearance import PayOut
from billing.receivables.clearance.asking import why_not
from billing.reports.figures import summary
from tests.office import point
from tests.pdf import text_of
from tests.portal.workflows.requests.conftest import PALLET
from tests.staff import refusal
from tests.stories.conftest import MIYAZAKI, ONE_CUSTOMER, TO_THE_BANK, kinds, late_amounts


@pytest.fixture
def sites(story, office, desk):
    """Two CDエナジー sites on one statement, at 9,070 yen each."""
    made = [office.contract(n, plan="cde-pallet-b", **PALLET | ONE_CUSTOMER) for n in (1, 2)]
    desk.accept(desk.enter("one_statement", made[0]))
    return made


def balances(office):
    return office.balance(1), office.balance(2)


def test_one_transfer_pays_both_sites_on_a_statement(story, office, sites):
    for n in 1, 2:
        office.month("05-12", 1050, n=n)
    for _repeat in range(2):
        part = office.pay("06-20", 18_140, reference="A")
        assert balances(office) == (0, 0)
    office.daily("07-04", "07-26")
    assert kinds(office, 2) == []
    story.do("reverse_payment", part)
    assert balances(office) == (9070, 9070)


def test_paying_one_sites_amount_pays_that_site(office, sites):
    for n in 1, 2:
        office.month("05-12", 1050, n=n)
    office.pay("06-20", 9070, n=2)
    assert balances(office) == (9070, 0)


def test_a_credit_on_one_site_pays_the_others_later_bill_from_its_own_day(office, sites):
    office.month("05-12", 1050)
    office.pay("05-20", 18_140)
    office.month("05-25", 1050, n=2, retailer_delay="1")
    office.daily("08-01")
    assert (balances(office), late_amounts(sites[1]), kinds(office, 2)) == ((0, 0), [], [])


def test_a_strangers_money_leaves_whole_however_it_was_spread(story, office, sites):
    for n in 1, 2:
        office.month("05-12", 1050, n=n)
    office.contract(3)
    story.do("assign_payment", office.pay("06-20", 12_000), supply_point=point(3))
    assert (balances(office), office.balance(3)) == ((9070, 9070), -12_000)


@pytest.mark.parametrize(("plan", "crosses"), [(MIYAZAKI, True), ("shizuoka-general", False)])
def test_the_oldest_debt_on_any_contract_is_paid_first_where_the_terms_say(
    story, office, plan, crosses
):
    story.billed(plan=plan, **ONE_CUSTOMER)
    office.contract(2, plan=plan, start_date="2026-04-21", **ONE_CUSTOMER)
    office.month("05-20", 1030, n=2)
    yen = office.balance(2)
    office.pay("05-25", yen, n=2)
    assert balances(office) == ((0, yen) if crosses else (yen, 0))


def test_staff_can_split_any_payment_and_its_file_is_still_a_repeat(story, office, collector):
    story.billed()
    second = story.billed(2)
    waiting = office.pay("06-11", 16_000, n=99, reference="A")
    story.today("07-20")
    assert "16000" in refusal(
        collector, "split_payment", waiting.pk, amount=16_001, supply_point=point()
    )
    for n in 1, 2:
        story.do("split_payment", waiting, amount=7639, supply_point=point(n))
    office.pay("06-11", 16_000, n=99, reference="A")
    assert (balances(office), late_amounts(second)) == ((0, 0), [])
    assert Payment.objects.get(contract=None).amount == 722


def test_a_leaver_who_pays_a_written_off_debt_takes_the_write_off_back(story, office):
    leaver = office.contract()
    office.month("05-12", 1030, "move_out")
    office.contract(start_date="2026-05-13", start_value=1030, opens="move_in", name="見本 次")
    story.do("write_off", leaver, amount=7639)
    assert office.pay("05-20", 3000).contract is None
    assert office.pay("05-20", 7639).contract == leaver
    assert [row["balance"] for row in office.command("export", "balances")] == ["0", "0"]
    assert not leaver.payments.filter(source="write_off", reversed_date=None).exists()


def test_a_write_off_is_no_credit_when_its_bill_is_lowered(story, office):
    contract = story.billed()
    story.do("write_off", contract, amount=7639)
    office.month("06-10", 1050)
    story.today("06-12")
    # May falls to 20 m³ at 5,463 yen, and June rises to 30 m³ at 7,639.
    story.correct(contract, "05-12", 1020)
    assert office.balance() == 7639


@pytest.mark.parametrize("task", ["assign_payment", "reverse_payment"])
def test_money_that_was_refunded_and_then_taken_away_is_a_new_debt(story, office, task):
    contract = story.billed()
    office.contract(2)
    strangers = office.pay("05-18", 5000)
    office.pay("05-20", 7639)
    story.today("05-25")
    story.do("refund", contract, amount=5000, way="cash")
    story.today("08-10")
    story.do(task, strangers, supply_point=point(2))
    office.daily("08-10", "08-17")
    assert (office.balance(), late_amounts(contract), office.notices()) == (5000, [], [])
    assert office.bills("total", "tax", "due_date") == [(7639, 694, "06-11"), (5000, 0, "09-09")]
    owed = contract.open_items.get().bill
    assert "誤ってお返し" in text_of(
        office.customer(contract).get(f"/bills/{owed.number}.pdf").content
    )
    assert summary(contract.customer.retailer, date(2026, 8, 1)).ties
    office.pay("09-01", 5000)
    assert (office.balance(), late_amounts(contract)) == (0, [])


def test_an_earlier_holder_does_not_learn_of_a_refund_that_is_billed_back(story, office):
    contract = story.billed()
    overpaid = office.pay("05-18", 12639)
    story.today("05-20")
    contract = story.change_name(contract)
    story.today("05-25")
    story.do("refund", contract, amount=5000, way="cash")
    story.today("05-27")
    story.do("reverse_payment", overpaid)
    stand_in = contract.payments.get(source=Payment.Source.RECLAIMED)
    assert (stand_in.amount, stand_in.holder.is_present) == (5000, True)


def test_a_refund_that_has_not_left_is_cancelled_with_the_money_behind_it(story, office):
    contract = story.billed()
    office.pay("05-14", 7639)
    strangers = office.pay("05-14", 5000)
    story.do("bank_refund", contract, amount=5000, **TO_THE_BANK)
    story.do("reverse_payment", strangers)
    assert (contract.refunds.get().status, office.balance(), contract.bills.count()) == (
        "cancelled",
        0,
        1,
    )


@pytest.fixture
def fee(story, office):
    """A test fee of 5,500 yen, billed before June's gas of 5,463."""
    contract = story.billed()
    office.pay("05-14", 7639)
    add_charge(contract.pk, "test_fee", "38(1)", 5500, date(2026, 5, 15))
    office.bill("05-15")
    return contract.bills.get(gas=False)


def open_bills(contract):
    return {item.bill.gas: item.amount for item in contract.open_items.all()}


def test_gas_is_paid_before_an_older_fee(office, fee):
    office.month("06-10", 1050)
    office.pay("06-20", 5463)
    assert open_bills(fee.contract) == {False: 5500}
    office.pay("08-20", 5500)
    assert late_amounts(fee.contract) == []


@pytest.mark.parametrize("where", ["store", "counter"])
def test_a_fees_own_slip_pays_the_fee(story, office, fee, where):
    story.take_slips(fee.contract)
    office.month("06-10", 1050)
    story.today("06-12")
    if where == "store":
        story.pay_slip(fee)
    else:
        story.do("take_payment", fee.contract, amount=5500, date="2026-06-12", fee_bill=fee.pk)
    assert open_bills(fee.contract) == {True: 5463}


def test_a_fee_that_was_paid_stays_paid_when_gas_is_billed_that_day(office, fee):
    office.pay("06-10", 5500)
    office.month("06-10", 1050)
    assert open_bills(fee.contract) == {True: 5463}


@pytest.mark.parametrize(("via_agency", "owed"), [("", 0), ("1", 550)])
def test_an_agencys_fee_is_owed_only_for_paying_at_its_bank(story, office, via_agency, owed):
    contract = story.billed(plan="tobu-akita")
    story.do("hand_to_agency", contract, fee=550)
    gas = office.balance()
    for _repeat in range(2):
        office.pay("05-15", gas, via_agency=via_agency, reference="A")
    assert (gas, office.balance()) == (office.last_bill().total, owed)


def test_only_a_debt_that_is_with_an_agency_can_be_paid_there(story, office):
    story.billed(plan="tobu-akita")
    with pytest.raises(CommandError):
        office.pay("05-15", 1000, via_agency="1")
    assert ("column via_agency" in office.stderr, Payment.objects.count()) == (True, 0)


@pytest.fixture
def two_homes(story, office):
    """宮崎, one customer. The first is read on 05-12 and the second on 05-20."""
    first = story.billed(plan=MIYAZAKI, **ONE_CUSTOMER)
    second = office.contract(2, plan=MIYAZAKI, start_date="2026-04-21", **ONE_CUSTOMER)
    office.month("05-20", 1030, n=2)
    return first, second


@pytest.mark.parametrize("waits", ["for our debit", "by agreement"])
def test_a_debt_that_can_wait_takes_no_other_contracts_payment(story, office, two_homes, waits):
    if waits == "for our debit":
        story.mandate()
    else:
        story.do("later_date", two_homes[0], until="2026-10-31")
    office.pay("05-25", 10_270, n=2)
    assert balances(office) == (10_270, 0)


def test_a_failed_debit_is_told_though_the_customers_other_one_was_paid(story, office, two_homes):
    for n in 1, 2:
        story.mandate(n)
    story.debit("05-27", "05-21", failing=two_homes[:1])
    assert (balances(office), two_homes[0].notices.get().amount) == ((10_270, 0), 10_270)


def test_a_statement_that_was_paid_before_a_name_change_is_paid_whole(story, office, sites):
    for n in 1, 2:
        office.month("05-12", 1050, n=n)
    story.today("06-22")
    story.change_name(sites[0])
    office.pay("06-20", 18_140)
    assert balances(office) == (0, 0)


@pytest.mark.parametrize(("noticed", "bills"), [("05-25", 2), ("08-10", 3)])
def test_a_strangers_money_that_paid_a_bill_is_billed_afresh_once_it_has_misled(
    story, office, noticed, bills
):
    contract = story.billed()
    office.contract(2)
    strangers = office.pay("05-18", 5000)
    office.pay("05-20", 7639)
    if noticed == "05-25":
        story.today(noticed)
        story.do("assign_payment", strangers, supply_point=point(2))
    office.month("06-10", 1050)
    office.pay("06-20", office.balance())
    if noticed == "08-10":
        story.today(noticed)
        story.do("assign_payment", strangers, supply_point=point(2))
    office.daily("08-10")
    assert (office.balance(), contract.bills.count()) == (5000 * (bills - 2), bills)
    assert (late_amounts(contract), office.notices()) == ([], [])


def test_a_write_off_follows_gas_that_is_moved_between_its_bills(story, office):
    contract = story.billed()
    office.month("06-10", 1060)
    story.today("06-15")
    story.do("write_off", contract, amount=2 * 7639)
    story.correct(contract, "05-12", 1040)
    assert office.balance() == 0


def test_an_agencys_fee_goes_with_its_payment_and_comes_with_the_next(story, office):
    leaver = office.contract(plan="tobu-akita")
    office.month("05-12", 1030, "move_out")
    office.contract(plan="tobu-akita", start_date="2026-05-13", start_value=1030, name="見本 次")
    story.do("hand_to_agency", leaver, fee=550)
    gas = office.balance()
    story.do("reverse_payment", office.pay("05-15", gas + 550, via_agency="1"))
    assert office.balance() == gas
    office.pay("05-15", gas, via_agency="1")
    assert office.balance() == 550


def test_an_agency_has_only_the_debt_that_it_was_given(story, office):
    contract = story.billed(plan="tobu-akita")
    story.do("hand_to_agency", contract)
    may = office.balance()
    office.month("06-10", 1050)
    office.pay("06-11", may)
    office.daily("06-11")
    assert contract.pauses.get().ended_date == date(2026, 6, 11)


@pytest.mark.parametrize(("index", "is_held"), [(1049, False), (1051, True)])
def test_only_a_raised_bill_holds_a_refund_back(story, office, index, is_held):
    contract = story.billed()
    office.pay("05-14", 8639)
    story.do("bank_refund", contract, amount=1000, **TO_THE_BANK)
    office.month("06-10", 1050)
    story.today("06-12")
    story.correct(contract, "06-10", index)
    assert bool(why_not(PayOut(contract.refunds.get()), date(2026, 6, 12))) is is_held
