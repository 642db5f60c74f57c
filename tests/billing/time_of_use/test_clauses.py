"""What the time-of-use terms ask before a year begins, and take from the ordinary terms."""

from datetime import date

import pytest

from billing.books.money.payments import Method
from billing.payments import methods
from billing.receivables.ways_to_pay import Way, unsettled
from contracts.editions import store_editions
from contracts.terms.catalogue import Catalogue, NoEdition
from contracts.terms.files import load_folder
from tests.billing.time_of_use.conftest import AGREED
from tests.staff import preview, refusal
from tests.terms import altered

YEAR = AGREED | {"plan": "miyazaki-tou-b2", "monthly": "1500 " * 12, "first_month": "2026-08"}


def test_no_year_is_agreed_without_the_promise_to_curtail(office, clerk):
    contract = office.contract(plan="miyazaki-general")
    assert "必須" in refusal(clerk, "agree_year", contract.pk, **YEAR)


def test_staff_see_the_arrears_of_an_ended_contract_before_agreeing(office, clerk, today):
    office.contract(
        2, plan="miyazaki-last-resort", customer_number="C1", name="見本", kana="ミホン"
    )
    contract = office.contract(
        plan="miyazaki-general", customer_number="C1", name="見本", kana="ミホン"
    )
    office.month("05-12", 1030, "move_out", n=2)
    today("07-05")
    assert "10,270円" in preview(clerk, "agree_year", contract.pk, curtails="on", **YEAR).text


def test_changed_terms_price_a_running_year_and_its_compensation(business):
    works = business()
    changes = ("b-2019-10", "b-2026-06"), ("date = 2019-10-01", "date = 2026-06-01")
    more = ("end = 2019-10-01", "end = 2026-06-01"), ("26_400.00", "27_400.00")
    store_editions({"new.toml": altered(*changes, *more, name="miyazaki-tou-b-2019-10")})
    works.use(1500)
    works.use(1500, kind="move_out")
    assert works.office.bills("charge") == [(240_868,), (241_868,)]
    assert works.proposals() == [("ending", 10 * 76_343)]


def test_a_business_that_had_a_card_pays_by_slip(business):
    works, day = business(), date(2026, 5, 10)
    methods.activate(methods.apply_for(works.contract, Method.Kind.CARD, {}, day), day)
    works.office.month(day, 2500)
    assert [each.way for each in unsettled([works.contract.pk], day)] == [Way.SLIP]


def test_a_business_pays_three_per_cent_more_after_twenty_days(business, office):
    business()
    office.month("05-10", 2500)
    office.pay("06-02", 240_868)
    office.month("06-10", 4000)
    assert office.last_bill().total == 240_868 + 7226


def test_a_business_pays_its_oldest_bill_first_across_its_contracts(business, office):
    named = {"customer_number": "C1", "name": "見本", "kana": "ミホン"}
    business(**named)
    office.contract(2, plan="miyazaki-last-resort", email="a@example.com", **named)
    office.month("05-08", 1030, n=2)
    office.month("05-10", 2500)
    office.pay("05-15", office.balance(2))
    office.daily("05-15")
    assert (office.balance(), office.balance(2)) == (240_868, 0)


def test_the_terms_price_nothing_before_they_came_into_force():
    catalogue = Catalogue(load_folder())
    assert catalogue.for_period("miyazaki-tou-b2", date(2019, 9, 2), date(2019, 10, 1))
    with pytest.raises(NoEdition):
        catalogue.for_period("miyazaki-tou-b2", date(2019, 9, 1), date(2019, 9, 30))
