import hmac
import json
import time
from datetime import date

import pytest

from billing.payments.cards import charging
from billing.payments.cards.gateway import Gateway, NoAnswer
from billing.payments.cards.models import CardCharge
from billing.payments.models import Payment
from tests.cards import ASKS_THE_HOLDER, DECLINED, GOOD, WEBHOOK_SECRET, enter_card, save_card
from tests.staff import do


@pytest.fixture
def customer(office, owing, today):
    today("05-20")
    return office.customer(owing)


def webhook(client, subject, secret=WEBHOOK_SECRET):
    body, now = (
        json.dumps({"object": "event", "data": {"object": {"id": subject}}}),
        int(time.time()),
    )
    signature = hmac.new(secret.encode(), f"{now}.{body}".encode(), "sha256").hexdigest()
    headers = {"Stripe-Signature": f"t={now},v1={signature}"}
    return client.post("/webhooks/stripe/", body, "application/json", headers=headers).status_code


def authenticate(api):
    intent = api.v1.payment_intents.retrieve(CardCharge.objects.get().intent_id)
    url = f"/v1/payment_intents/{intent.id}/_authenticate"
    api.raw_request("post", url, client_secret=intent.client_secret, success=True)
    return intent.id


def test_with_no_keys_cards_are_not_offered(customer, client):
    assert "カードで支払う" not in customer.get("/payments/method/").text
    assert customer.post("/payments/card/").status_code == 302
    assert webhook(client, "pi_1") == 404


def test_a_saved_card_is_charged_once_and_its_number_is_never_stored(office, api, owing, customer):
    save_card(api, customer)
    office.daily("05-20", "05-21")
    assert (office.balance(), Payment.objects.count()) == (0, 1)
    details = owing.methods.get().details
    assert details["label"] == "VISA ****4242"
    assert GOOD not in str(details)
    assert office.books_are_true()


def test_a_webhook_finishes_saving_when_the_browser_has_gone(api, owing, customer, client):
    setup = enter_card(api, customer, GOOD)
    assert webhook(client, setup, "whsec_other") == 400
    assert owing.methods.get().status == "pending"
    assert webhook(client, setup) == 204
    assert owing.methods.get().status == "active"


def test_a_decline_is_told_once_and_falls_back_to_a_slip(office, api, customer):
    save_card(api, customer, DECLINED)
    office.daily("05-20", "05-22")
    assert office.notices() == [("card_failed", "05-20", "")]
    assert (office.balance(), CardCharge.objects.count()) == (7639, 1)
    assert "払込票でお支払い" in customer.get("/payments/").text


def test_paying_now_twice_pays_once(office, api, customer):
    save_card(api, customer)
    assert "完了しました" in customer.post("/payments/now/", follow=True).text
    assert "料金はありません" in customer.post("/payments/now/", follow=True).text
    assert office.balance() == 0


def test_a_charge_waits_for_authentication_and_repeated_webhooks_pay_once(
    office, api, customer, client
):
    save_card(api, customer, ASKS_THE_HOLDER)
    office.daily("05-20")
    assert customer.post("/payments/now/").context["step"] == "confirm"
    assert office.balance() == 7639
    intent = authenticate(api)
    assert [webhook(client, intent), webhook(client, intent)] == [204, 204]
    assert office.balance() == 0


def test_an_authentication_that_never_comes_is_given_up(office, api, customer):
    save_card(api, customer, ASKS_THE_HOLDER)
    office.daily("05-20", "05-25")
    assert api.v1.payment_intents.retrieve(CardCharge.objects.get().intent_id).status == "canceled"


def test_a_lost_answer_is_looked_up_and_not_charged_again(
    office, api, owing, customer, monkeypatch
):
    save_card(api, customer)
    confirmed, real = [], Gateway.confirm

    def lose_the_answer(self, intent_id, **options):
        real(self, intent_id, **options)
        confirmed.append(intent_id)
        raise NoAnswer("lost")

    monkeypatch.setattr(Gateway, "confirm", lose_the_answer)
    assert charging.charge_cards(date(2026, 5, 20)) == 0
    assert office.balance() == 7639
    office.daily("05-21")
    assert (office.balance(), len(confirmed)) == (0, 1)


def test_a_refund_goes_back_to_the_card_once(office, api, owing, customer, collector):
    save_card(api, customer)
    office.daily("05-20")
    office.pay("05-20", 500)
    do(collector, "refund", owing.pk, amount=500, way="card")
    office.daily("05-21", "05-22")
    refunds = api.v1.refunds.list({"payment_intent": CardCharge.objects.get().intent_id})
    assert [each.amount for each in refunds.data] == [500]
    assert (owing.refunds.get().status, office.balance()) == ("paid", 0)
    assert office.books_are_true()


def test_a_later_bill_is_charged_once_while_a_declined_one_stays_unpaid(office, api, customer):
    save_card(api, customer, DECLINED)
    office.daily("05-20")
    save_card(api, customer)
    office.month("06-10", 1040)
    office.daily("06-10", "06-13")
    assert [payment.amount for payment in Payment.objects.all()] == [3182]
