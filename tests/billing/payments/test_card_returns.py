"""Money that goes back to a card, or fails to, and the daily reconciliation."""

from datetime import date

import pytest
from django.core.management import CommandError
from django.db.models.functions import Now

from billing.books.money.card_charges import CardDifference
from billing.books.money.payments import Payment
from billing.payments.cards import refunding
from billing.payments.cards.gateway import Refused
from core.models import Pause
from tests.cards import late_yen, lost_in_a_restore, save_card, waiting, webhook
from tests.office import point
from tests.staff import do, refusal


@pytest.fixture
def paid(office, api, customer):
    """The intent that paid the bill of 7,639 yen."""
    save_card(api, customer)
    assert "完了しました" in customer.post("/payments/now/", follow=True).text
    return api.paid()[0]["id"]


@pytest.fixture(params=["webhook", "daily"])
def learn(request, api, client, today, card_day):
    """Either is enough, and twice is the same as once."""

    def of(object_id, day):
        today(day)
        if request.param == "daily":
            card_day(day)
        else:
            assert [webhook(client, api.objects[object_id]) for _ in range(2)] == [204, 204]

    return of


def all_is_well(office):
    return office.books_are_true() and office.command("audit") == []


def order_refund(office, collector, contract):
    office.pay("05-20", 500)
    do(collector, "refund", contract.pk, amount=500, way="card")


def test_a_refund_that_fails_afterwards_returns_the_credit(
    office, api, owing, paid, collector, learn, card_day
):
    order_refund(office, collector, owing)
    card_day("05-21")
    (refund,) = api.all("refund")
    api.fail_refund(refund["id"])
    learn(refund["id"], "06-15")
    assert (owing.refunds.get().status, office.balance()) == ("cancelled", -500)
    assert (waiting(), all_is_well(office)) == (["refund_failed"], True)


def test_a_pending_refund_is_paid_only_when_stripe_says_so(
    office, api, owing, paid, collector, card_day
):
    order_refund(office, collector, owing)
    api.hold_refunds()
    card_day("05-21", "05-22")
    assert owing.refunds.get().status == "ordered"
    (refund,) = api.all("refund")
    refund["status"] = "succeeded"
    card_day("05-23")
    assert owing.refunds.get().status == "paid"


def test_a_refund_that_stripe_refuses_is_on_the_list(office, api, owing, paid, collector, card_day):
    order_refund(office, collector, owing)
    api.open_dispute(paid)
    card_day("05-21")
    assert (office.balance(), waiting()) == (-500, ["disputed", "refund_failed"])


def test_a_refund_that_a_restore_lost_is_not_sent_again(
    office, api, owing, paid, collector, card_day
):
    office.pay("05-20", 500)
    with lost_in_a_restore():
        do(collector, "refund", owing.pk, amount=500, way="card")
        card_day("05-20")
    del collector.colleague
    do(collector, "refund", owing.pk, amount=500, way="card")
    refunding.send_card_refunds(date(2026, 5, 22))
    assert (len(api.all("refund")), office.balance(), owing.bills.count()) == (1, 0, 1)
    assert all_is_well(office)


@pytest.mark.parametrize("is_entered_again", [True, False])
def test_a_refund_whose_credit_a_restore_lost_is_not_billed_during_the_pause(
    office, api, owing, paid, collector, card_day, today, is_entered_again
):
    with lost_in_a_restore():
        order_refund(office, collector, owing)
        card_day("05-20")
    Pause.objects.create(backed_up_at="2026-05-20T00:00Z")
    today("08-20")
    office.command("reconcile_cards")
    assert (owing.bills.count(), office.balance()) == (1, 0)
    if is_entered_again:
        office.pay("05-20", 500)
    Pause.objects.update(lifted_at=Now())
    card_day("08-21")
    expected = (1, 0) if is_entered_again else (2, 500)
    assert (owing.bills.count(), office.balance()) == expected


def test_a_refund_that_may_have_gone_is_not_cancelled_for_want_of_a_list(
    office, api, owing, paid, collector, card_day
):
    order_refund(office, collector, owing)
    api.hold_refunds()
    card_day("05-21")
    api.reject_requests("/refunds")
    with pytest.raises(Refused):
        refunding.send_card_refunds(date(2026, 5, 22))
    assert (owing.refunds.get().status, office.balance()) == ("ordered", 0)


def test_a_dashboard_refund_takes_the_credit_and_the_rest_is_owed_by_slip(
    office, api, owing, customer, paid, learn, card_day
):
    office.pay("05-20", 500)
    learn(api.refund_in_dashboard(paid, 2000), "05-25")
    card_day("05-26")
    assert (office.balance(), len(api.paid()), waiting()) == (1500, 1, ["refunded"])
    assert "払込票でお支払い" in customer.get("/payments/").text
    assert all_is_well(office)


def test_a_dashboard_refund_that_fails_is_undone(office, api, paid, card_day):
    refund = api.refund_in_dashboard(paid)
    card_day("05-21")
    api.fail_refund(refund)
    card_day("05-22")
    assert (office.balance(), all_is_well(office)) == (0, True)


def test_a_dispute_waits_for_staff_and_a_won_one_changes_nothing(office, api, paid, learn, today):
    today("06-01")
    dispute = api.open_dispute(paid)
    learn(dispute, "06-01")
    assert (office.balance(), waiting()) == (0, ["disputed"])
    assert CardDifference.objects.get().respond_date == date(2026, 6, 11)
    api.win_dispute(dispute)
    learn(dispute, "08-20")
    assert (office.balance(), waiting()) == (0, [])


def test_a_lost_dispute_is_owed_again_with_no_late_amount_and_no_new_charge(
    office, api, paid, learn, card_day
):
    dispute = api.open_dispute(paid)
    api.lose_dispute(dispute)
    learn(dispute, "08-20")
    card_day("08-21")
    assert (office.balance(), len(api.paid()), waiting()) == (7639, 1, ["dispute_lost"])
    office.pay("08-25", 7639)
    assert (office.balance(), late_yen(), all_is_well(office)) == (0, 0, True)
    # The issuer can still change its mind.
    api.win_dispute(dispute)
    learn(dispute, "09-20")
    assert (office.balance(), all_is_well(office)) == (-7639, True)


def test_a_payment_that_staff_reversed_is_not_taken_away_again(office, api, paid, collector):
    do(collector, "reverse_payment", Payment.objects.get().pk)
    office.command("reconcile_cards")
    assert waiting() == ["mismatch"]
    api.refund_in_dashboard(paid)
    office.command("reconcile_cards")
    assert (office.balance(), waiting()) == (7639, ["mismatch", "not_recorded"])


@pytest.mark.parametrize("task", ["reverse_payment", "assign_payment", "split_payment"])
def test_a_payment_that_went_back_at_stripe_cannot_be_taken_away_again(
    office, api, paid, collector, task
):
    office.contract(2)
    api.refund_in_dashboard(paid)
    office.command("reconcile_cards")
    payment = Payment.objects.get(reference=paid)
    why = refusal(collector, task, payment.pk, supply_point=point(2), amount=1000)
    assert "すでにカードに返金" in why
    assert (office.balance(1), office.balance(2)) == (7639, 0)


def test_what_either_side_lacks_is_listed_once_and_can_be_closed(office, api, paid, collector):
    api.forget(paid)
    other = api.charge_in_dashboard(1000)
    # They push the others beyond the first page of Stripe's list.
    details = api.saved_card()
    for _ in range(100):
        api.new_intent(100, details["customer"], details["card"], {})
    do(collector, "reconcile_cards")
    assert sorted(waiting()) == ["not_ours", "unknown"]
    assert other in collector.get("/admin/billing/carddifference/").text
    found = CardDifference.objects.get(reference=other)
    do(collector, "close_difference", found.pk)
    office.command("reconcile_cards", "--since", "2026-05-01")
    found.refresh_from_db()
    assert (waiting(), found.closed_by, found.reason) == (["unknown"], collector.user, "見本の理由")
    assert [row["reference"] for row in office.printed] == [paid]


def test_reconciling_says_why_it_cannot(office, api, collector, settings):
    api.refuse_key()
    assert "STRIPE_SECRET_KEY" in refusal(collector, "reconcile_cards")
    settings.STRIPE_SECRET_KEY = ""
    with pytest.raises(CommandError, match="not set"):
        office.command("reconcile_cards")
