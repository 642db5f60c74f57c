"""Which way each bill is paid, and the day on which it counts as paid, under each set of terms."""

from datetime import date

import pytest
from django.core.management import CommandError

from billing.books.extras import add_charge
from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Method
from billing.books.open_items import Addition
from billing.payments import methods
from billing.payments.cards import charging
from billing.payments.cards.gateway import Intent, State
from billing.receivables.ways_to_pay import ways_to_pay
from billing.runs.billing import bill_contracts
from tests.billing.reports.audit.conftest import ACCOUNT, day, found, method_of
from tests.office import point
from tests.stories.conftest import MIYAZAKI, ONE_CUSTOMER, kinds, late_amounts

SHIZUOKA, TOBU, CD = "shizuoka-general", "tobu-akita", "cde-pallet-a"


def ways(contract, on):
    return [way.value for _owed, way in ways_to_pay([contract.pk], day(on))]


@pytest.mark.parametrize(
    ("plan", "way"), [(SHIZUOKA, "slip"), (TOBU, "card"), (MIYAZAKI, "slip"), (CD, "card")]
)
def test_until_a_debit_is_approved_the_terms_say_how_to_pay(story, plan, way):
    contract = story.billed(plan=plan)
    assert ways(contract, "05-20") == ["slip"]
    method_of(contract, "card", details={})
    pending = methods.apply_for(contract, Method.Kind.DEBIT, ACCOUNT, day("05-20"))
    assert ways(contract, "05-20") == [way]
    methods.activate(pending, day("05-25"))
    assert ways(contract, "05-25") == ["debit"]


@pytest.mark.parametrize("plan", [SHIZUOKA, TOBU, MIYAZAKI, CD])
def test_until_a_card_is_saved_the_earlier_method_goes_on(story, plan):
    contract = story.billed(plan=plan)
    methods.apply_for(contract, Method.Kind.CARD, {}, day("05-20"))
    assert ways(contract, "05-20") == ["slip"]
    method_of(contract)
    assert ways(contract, "05-20") == ["debit"]


@pytest.mark.parametrize(
    ("plan", "way"), [(SHIZUOKA, "debit"), (TOBU, "debit"), (MIYAZAKI, "slip"), (CD, "slip")]
)
def test_a_failed_debit_goes_by_slip_where_the_terms_say(story, plan, way):
    contract = story.billed(plan=plan)
    story.mandate()
    story.debit("06-05", on="06-03", failing=[contract])
    assert ways(contract, "06-06") == [way]


@pytest.mark.parametrize(
    ("plan", "paid"), [(SHIZUOKA, "06-09"), (TOBU, "06-09"), (MIYAZAKI, "06-05"), (CD, "06-09")]
)
def test_a_card_counts_on_settlement_or_on_approval(story, plan, paid):
    class Settles:
        def look_up(self, intent_id):
            return Intent(intent_id, State.SUCCEEDED, "")._replace(settlement_date=day("06-09"))

    contract = story.billed(plan=plan)
    bill, card = contract.bills.get(), method_of(contract, "card", details={})
    facts = {"bill_ids": [bill.pk], "amount": bill.total, "intent_id": "pi_1", "excused": True}
    charge = CardCharge.objects.create(
        contract=contract, method=card, date=day("06-05"), customer_present=False, **facts
    )
    charging.advance(charge, day("06-05"), Settles())
    assert contract.payments.get().counted_date == day(paid)


def test_a_debit_and_a_slip_count_on_the_day_that_the_money_left(story, office):
    by_debit, by_slip = story.billed(), story.billed(2)
    story.mandate()
    story.post(story.write("05-27", on="05-20"), on="07-01")
    story.today("07-01")
    office.pay("06-21", 7639, n=2)
    assert by_debit.payments.get().counted_date == date(2026, 5, 27)
    assert (by_slip.payments.get().counted_date, late_amounts(by_slip)) == (day("06-21"), [])


@pytest.mark.parametrize(("plan", "way"), [(SHIZUOKA, "debit"), (TOBU, "slip"), (MIYAZAKI, "slip")])
def test_a_fee_is_not_debited_where_the_terms_ask_for_a_slip(story, plan, way):
    contract = story.billed(plan=plan)
    story.mandate()
    add_charge(contract.pk, Addition.Kind.TEST_FEE, "", 5500, day("05-13"))
    bill_contracts([contract.pk], on=day("05-13"))
    assert ways(contract, "05-20") == ["debit", way]
    story.debit("05-27", on="05-20")
    assert (story.office.balance(), found("08-01")) == (5500 * (way == "slip"), [])


def test_what_must_be_paid_to_resume_supply_goes_by_slip(story, office):
    shop, home = story.billed(**ONE_CUSTOMER), office.contract(2, **ONE_CUSTOMER)
    story.today("07-02")
    story.do("open_case", home, ground="other_contract", debtor=shop.pk)
    for on in "07-02", "07-08", "07-18":
        office.daily(on)
    story.today("07-24")
    story.stop(home)
    method_of(shop, since_date=day("07-24"))
    assert ways(shop, "07-25") == ["slip"]
    office.pay("07-25", 7639)
    assert home.cases.get().stage == "resuming"


def with_electricity(office, month, date, together=1):
    row = {"supply_point": point(), "month": f"2026-{month}", "date": f"2026-{date}"}
    office.load("electricity_dates", [row | {"paid_together": together}])


@pytest.fixture
def joint(story, office):
    """CDエナジー, with a mandate of its own. May's gas is owed on 06-03 and due on 07-03."""
    contract = story.billed(plan=CD)
    story.mandate()
    story.today("06-03")
    with_electricity(office, "05", "06-03")
    return contract


def to_collect(office):
    rows = office.command("export", "with_electricity")
    return [(row["month"], int(row["amount"])) for row in rows]


def test_gas_is_collected_with_electricity_and_not_by_its_own_debit(story, office, joint):
    owed = office.balance()
    assert to_collect(office) == [("2026-05", owed)]
    assert "電気料金とあわせて" in office.customer(joint).get("/payments/").text
    with pytest.raises(CommandError, match="nothing to put"):
        story.write("06-26", on="06-19")
    office.pay("07-27", owed, retailer_delay=1)
    assert (to_collect(office), late_amounts(joint)) == ([], [])


def test_what_electricitys_method_did_not_bring_in_is_chased_by_slip(office, joint):
    office.daily("07-04")
    assert (ways(joint, "07-04"), kinds(office), found("07-04")) == (["slip"], ["reminder"], [])


def test_nobody_is_chased_for_gas_whose_electricity_was_never_billed(office, joint):
    office.pay("06-20", office.balance())
    office.month("06-10", 1050)
    office.daily("08-20")
    assert (kinds(office), found("08-20")) == ([], ["not_collected"])


def test_paying_together_ends_with_the_month_that_says_so_or_a_new_holder(story, office, joint):
    office.month("06-10", 1050)
    story.today("07-03")
    with_electricity(office, "06", "07-03", together=0)
    with_electricity(office, "05", "06-03")
    assert ways(joint, "07-03") == ["electricity", "slip"]
    story.today("08-05")
    with_electricity(office, "07", "08-05")
    story.change_name(joint)
    with_electricity(office, "08", "08-31")
    assert methods.current(joint) is None
