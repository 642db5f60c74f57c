"""Stripe fails, forgets, or is ahead of the books. No failure of ours reaches a customer."""

from contextlib import suppress
from datetime import date

import pytest
from django.core.management import CommandError
from django.utils.translation import gettext

from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Payment
from billing.payments.cards import charging, refunding, saving
from billing.payments.cards.gateway import NoAnswer
from core.failures import collecting
from core.models import Pause
from core.pause import Paused
from core.problems import Problem
from tests.cards import late_yen, lost_in_a_restore, mail_leaves, save_card, told, waiting, webhook
from tests.office import point
from tests.staff import do
from tests.stripe_double import ASKS_THE_HOLDER, DECLINED

MAY_20 = date(2026, 5, 20)


def failing_day(office, day):
    with pytest.raises(CommandError) as failure:
        office.daily(day)
    return f"{office.stderr} {failure.value}"


@pytest.mark.parametrize(
    ("fault", "words"), [("refuse_key", "STRIPE_SECRET_KEY"), ("go_down", "Stripe did not answer")]
)
def test_three_months_without_stripe_are_said_at_once_and_cost_nothing(
    office, api, customer, fault, words
):
    save_card(api, customer)
    getattr(api, fault)()
    assert words in failing_day(office, "05-20")
    with pytest.raises(NoAnswer):
        charging.charge_cards(MAY_20)
    office.month("06-10", 1040)
    api.recover()
    office.daily("08-21")
    assert [each["amount"] for each in api.paid()] == [7639, 3182]
    assert (office.balance(), late_yen(), told()) == (0, 0, [])
    assert office.command("audit", "--on", "2026-08-21") == []


@pytest.mark.parametrize(("number", "asked"), [(DECLINED, False), (ASKS_THE_HOLDER, True)])
def test_a_failure_that_we_made_come_after_the_deadline_costs_nothing(
    office, api, customer, number, asked, card_day
):
    save_card(api, customer, number)
    if asked:
        card_day("05-20")
        mail_leaves()
    api.go_down()
    with pytest.raises(NoAnswer):
        card_day("05-21")
    api.recover()
    card_day("07-20")
    assert CardCharge.objects.get().status == "failed"
    office.pay("07-22", 7639)
    assert (office.balance(), late_yen()) == (0, 0)


def test_a_decline_in_good_time_leaves_the_deadline_as_it_was(office, api, customer, card_day):
    save_card(api, customer, DECLINED)
    card_day("05-20")
    office.pay("07-01", 7639)
    # 6,945 yen before tax, for 20 days at 0.0274 %.
    assert late_yen() == 38


def test_paying_now_in_an_outage_is_finished_later_and_costs_nothing(
    office, api, customer, today, card_day
):
    today("06-19")
    api.decline_cards()
    save_card(api, customer)
    customer.post("/payments/now/")
    api.recover()
    api.refuse_key()
    page = customer.post("/payments/now/", follow=True).text
    assert ("ただいま" in page, "STRIPE" in page) == (True, False)
    api.recover()
    card_day("06-25")
    assert (office.balance(), late_yen()) == (0, 0)


def test_a_charge_that_we_promised_to_finish_is_told_of_its_decline(api, customer, card_day):
    save_card(api, customer, DECLINED)
    api.go_down()
    assert "ただいま" in customer.post("/payments/now/", follow=True).text
    api.recover()
    api.lose_next_answer()
    with pytest.raises(NoAnswer):
        card_day("05-21")
    api.recover()
    card_day("05-22")
    assert told() == ["card_declined"]


def test_we_promise_nothing_of_a_charge_that_will_be_called_off(api, customer):
    save_card(api, customer, ASKS_THE_HOLDER)
    customer.post("/payments/now/")
    save_card(api, customer)
    api.go_down()
    page = customer.post("/payments/now/", follow=True)
    assert [str(each) for each in page.context["messages"]] == [
        gettext("Cards cannot be used just now, through no fault of yours. Please try later.")
    ]


@pytest.mark.parametrize("trouble", ["our mail waits", "Stripe is down", "a restore"])
def test_the_three_days_to_confirm_are_not_spent_on_a_trouble_of_ours(
    api, customer, today, card_day, trouble
):
    save_card(api, customer, ASKS_THE_HOLDER)
    card_day("05-20")
    if trouble != "our mail waits":
        mail_leaves()
    if trouble == "Stripe is down":
        api.go_down()
        customer.post("/payments/now/")
        api.recover()
    if trouble == "a restore":
        Pause.objects.create(backed_up_at="2026-05-20T06:00Z", lifted_at="2026-05-26T06:00Z")
    card_day("05-27")
    mail_leaves()
    card_day("05-30")
    assert set(told()) == {"please_confirm"}
    card_day("05-31")
    assert told()[-1] == "not_confirmed"


def test_a_charge_that_was_called_off_under_another_key_is_not_made_again(
    office, api, customer, collector
):
    save_card(api, customer)
    api.lose_next_answer()
    with pytest.raises(NoAnswer):
        charging.charge_cards(MAY_20)
    api.recover()
    ours, api.objects = api.objects, {}
    do(collector, "call_off_charge", CardCharge.objects.get().pk)
    api.objects = ours
    charging.charge_cards(MAY_20)
    assert (len(api.paid()), office.balance()) == (1, 0)


@pytest.mark.parametrize("fault", ["reject_requests", "break_requests"])
def test_one_charge_that_stripe_will_not_take_is_no_decline_and_stops_no_other(
    office, api, owing, customer, fault, card_day
):
    other = office.contract(2)
    office.month("05-12", 1030, n=2)
    save_card(api, customer)
    save_card(api, office.customer(other))
    getattr(api, fault)(owing.methods.get().details["card"])
    with collecting() as failures:
        assert charging.charge_cards(MAY_20) == 1
    assert [each.record_id for each in failures] == [owing.card_charges.get().pk]
    assert (office.balance(), office.balance(2), told()) == (7639, 0, [])
    api.recover()
    card_day("05-21")
    assert office.balance() == 0


def test_a_lost_answer_is_looked_up_and_not_charged_again(office, api, customer, card_day):
    save_card(api, customer)
    api.lose_next_answer()
    with pytest.raises(NoAnswer):
        charging.charge_cards(MAY_20)
    assert office.balance() == 7639
    api.recover()
    card_day("05-21")
    assert (office.balance(), len(api.paid()), Payment.objects.get().date) == (0, 1, MAY_20)


def test_a_charge_whose_intent_stripe_does_not_know_waits_for_staff(
    office, api, customer, collector, today, card_day
):
    save_card(api, customer)
    api.break_requests("/confirm")
    with pytest.raises(Problem):
        card_day("05-20")
    api.recover()
    charge = CardCharge.objects.get()
    api.forget(charge.intent_id)
    office.daily("05-22")
    assert (waiting(), api.paid(), told()) == (["unknown"], [], [])
    today("05-22")
    do(collector, "call_off_charge", charge.pk)
    card_day("05-23")
    assert (waiting(), office.balance(), len(api.paid())) == ([], 0, 1)


def test_a_card_that_stripe_does_not_know_is_no_decline(office, api, owing, customer, card_day):
    save_card(api, customer)
    api.forget(owing.methods.get().details["customer"])
    card_day("05-20")
    assert (waiting(), told()) == (["unknown"], [])


@pytest.mark.parametrize("how", ["daily", "charging alone", "pay now", "row in the backup"])
def test_a_card_is_not_charged_twice_after_a_restore(office, api, customer, today, how, card_day):
    save_card(api, customer)
    if how == "row in the backup":
        api.go_down()
        with suppress(NoAnswer):
            charging.charge_cards(MAY_20)
        api.recover()
    with lost_in_a_restore():
        card_day("05-20")
    today("05-22")
    if how == "daily":
        office.daily("05-22")
    elif how == "pay now":
        customer.post("/payments/now/")
    else:
        charging.charge_cards(date(2026, 5, 22))
    assert (len(api.paid()), office.balance(), Payment.objects.get().date) == (1, 0, MAY_20)
    assert (waiting(), office.books_are_true()) == ([], True)


def test_a_charge_for_a_bill_that_the_backup_lacks_pays_it_when_it_is_billed_again(
    office, api, customer, card_day
):
    save_card(api, customer)
    card_day("05-20")
    with lost_in_a_restore():
        office.month("06-10", 1040)
        card_day("06-10")
    card_day("06-12")
    assert office.balance() == -3182
    office.month("06-10", 1040)
    card_day("06-13")
    assert (len(api.paid()), office.balance()) == (2, 0)


def test_a_charge_to_a_card_that_the_backup_lacks_waits_in_suspense(api, customer, card_day):
    save_card(api, customer)
    with lost_in_a_restore():
        save_card(api, customer)
        charging.charge_cards(MAY_20)
    card_day("05-22")
    assert (len(api.paid()), waiting()) == (1, ["ownerless"])
    assert Payment.objects.in_suspense().get().amount == 7639


@pytest.mark.parametrize("how", ["charging alone", "pay now"])
def test_a_pause_that_was_lifted_unreconciled_charges_no_second_card(api, customer, how):
    save_card(api, customer)
    with lost_in_a_restore():
        save_card(api, customer)
        charging.charge_cards(MAY_20)
    Pause.objects.create(backed_up_at="2026-05-20T00:00Z", lifted_at="2026-05-20T03:00Z")
    if how == "pay now":
        customer.post("/payments/now/")
    else:
        charging.charge_cards(MAY_20)
    assert (len(api.paid()), waiting()) == (1, ["ownerless"])


def test_a_card_that_was_detached_after_the_backup_waits_for_staff(api, customer, card_day):
    save_card(api, customer)
    with lost_in_a_restore():
        customer.post("/payments/method/")
        card_day("05-20")
    card_day("05-22")
    assert (api.paid(), waiting(), told()) == ([], ["unknown"], [])


def test_a_pause_lets_staff_reconcile_but_nothing_go_out(
    office, api, customer, collector, today, card_day
):
    save_card(api, customer)
    with lost_in_a_restore():
        card_day("05-20")
    Pause.objects.create()
    office.month("06-10", 1040)
    today("08-20")
    for step in charging.charge_cards, refunding.send_card_refunds, saving.detach_cards:
        with pytest.raises(Paused):
            step(date(2026, 8, 20))
    assert "ただいま" in customer.post("/payments/now/", follow=True).text
    collector.force_login(collector.user)
    do(collector, "reconcile_cards")
    assert (len(api.paid()), office.balance()) == (1, 3182)
    Pause.objects.update(lifted_at="2026-08-20T03:00Z")
    card_day("08-21")
    assert (office.balance(), late_yen()) == (0, 0)


@pytest.mark.parametrize("learned", ["at once", "by webhook", "by the day's work"])
def test_the_interest_is_the_same_whenever_stripe_gives_the_settlement(
    office, api, customer, client, today, learned, card_day
):
    today("06-21")
    save_card(api, customer)
    api.decline_cards()
    customer.post("/payments/now/")
    api.recover()
    if learned != "at once":
        api.settle_late()
    customer.post("/payments/now/")
    assert office.balance() == 0
    api.settle()
    if learned == "by webhook":
        assert webhook(client, api.all("charge")[0]) == 204
    else:
        card_day("06-22")
    # Settled on 25 June: 6,945 yen before tax, for 14 days at 0.0274 %.
    assert (Payment.objects.get().counted_date, late_yen()) == (date(2026, 6, 25), 26)
    assert office.books_are_true()


def test_a_webhook_is_asked_for_again_while_stripe_is_down(api, customer, client, card_day):
    save_card(api, customer)
    card_day("05-20")
    api.go_down()
    assert webhook(client, api.paid()[0]) == 503
    assert webhook(client, {}) == 204


def test_no_card_is_charged_while_a_payment_that_has_come_is_uncounted(office, api, customer):
    save_card(api, customer)
    row = {"supply_point": point(), "date": "2026-05-21", "amount": 7639, "reference": "A"}
    office.load("payments", [row])
    charging.charge_cards(date(2026, 5, 21))
    assert (api.paid(), told()) == ([], [])
