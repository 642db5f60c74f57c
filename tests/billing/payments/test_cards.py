import pytest
import stripe

from billing.books.money.card_charges import CardCharge
from billing.books.money.payments import Payment
from billing.payments.cards import gateway
from tests.cards import enter_card, mail_leaves, save_card, told, webhook
from tests.staff import do
from tests.stripe_double import ASKS_THE_HOLDER, DECLINED, GOOD
from tests.stripe_double.parameters import decode, faults


def test_with_no_keys_cards_are_not_offered(customer, client):
    assert "カードで支払う" not in customer.get("/payments/method/").text
    assert customer.post("/payments/card/").status_code == 302
    assert webhook(client, {"id": "pi_1"}) == 404


def test_a_saved_card_is_charged_once_and_its_number_is_never_stored(office, api, owing, customer):
    save_card(api, customer)
    office.daily("05-20", "05-21")
    assert (office.balance(), Payment.objects.count()) == (0, 1)
    details = owing.methods.get().details
    assert details["label"] == "VISA ****4242"
    assert GOOD not in str(details)
    assert office.books_are_true()


def test_a_webhook_finishes_saving_when_the_browser_has_gone(api, owing, customer, client):
    setup = api.objects[enter_card(api, customer, GOOD)]
    assert webhook(client, setup, "whsec_other") == 400
    assert owing.methods.get().status == "pending"
    assert webhook(client, setup) == 204
    assert owing.methods.get().status == "active"


def test_a_garbled_signature_is_refused(api, client, db):
    for signature in "t=1,v1=é", "t=1,v1", "":
        headers = {"Stripe-Signature": signature}
        answer = client.post("/webhooks/stripe/", "{}", "application/json", headers=headers)
        assert answer.status_code == 400


def test_a_decline_is_told_once_and_falls_back_to_a_slip(office, api, customer):
    save_card(api, customer, DECLINED)
    office.daily("05-20", "05-21")
    assert office.notices() == [("card_failed", "05-20", "")]
    assert (office.balance(), CardCharge.objects.count()) == (7639, 1)
    assert "払込票でお支払い" in customer.get("/payments/").text


def test_paying_now_twice_pays_once(office, api, customer):
    save_card(api, customer)
    assert "完了しました" in customer.post("/payments/now/", follow=True).text
    assert "料金はありません" in customer.post("/payments/now/", follow=True).text
    assert office.balance() == 0


def test_a_monthly_charge_waits_for_authentication_and_repeated_webhooks_pay_once(
    office, api, customer, client, card_day, mailoutbox
):
    save_card(api, customer, ASKS_THE_HOLDER)
    office.daily("05-20")
    card_day("05-23")
    assert CardCharge.objects.get().status == "needs_customer"
    assert "3日以内" in mailoutbox[-1].body
    assert customer.post("/payments/now/").context["step"] == "confirm"
    assert office.balance() == 7639
    (intent,) = api.all("payment_intent")
    api.authenticate(intent["id"])
    assert [webhook(client, intent), webhook(client, intent)] == [204, 204]
    assert (office.balance(), str(Payment.objects.get().date)) == (0, "2026-05-23")


def test_an_authentication_that_never_comes_is_given_up(office, api, customer, card_day):
    save_card(api, customer, ASKS_THE_HOLDER)
    card_day("05-20")
    mail_leaves()
    card_day("05-24")
    assert [each["status"] for each in api.all("payment_intent")] == ["canceled"]
    assert told() == ["please_confirm", "not_confirmed"]
    assert "払込票でお支払い" in customer.get("/payments/").text


@pytest.mark.parametrize(
    "code", ["payment_intent_authentication_failure", "authentication_failure"]
)
def test_a_failed_authentication_is_said_on_the_page(office, api, customer, code):
    save_card(api, customer, ASKS_THE_HOLDER)
    customer.post("/payments/now/")
    api.authenticate(CardCharge.objects.get().intent_id, fails_with=code)
    assert "本人" in customer.post("/payments/now/", {"done": 1}, follow=True).text
    assert (CardCharge.objects.get().status, office.balance()) == ("failed", 7639)


def test_the_sixth_card_form_of_a_day_is_refused(api, customer, today):
    assert [customer.post("/payments/card/").status_code for _ in range(6)] == [200] * 5 + [302]
    assert len(api.all("setup_intent")) == 5
    today("05-21")
    assert customer.post("/payments/card/").status_code == 200


def test_a_card_that_is_no_longer_used_is_detached(api, customer, card_day):
    save_card(api, customer)
    # Stripe has this one, though the browser never came back.
    enter_card(api, customer, GOOD)
    save_card(api, customer)
    card_day("05-20", "05-21")
    assert [bool(card["customer"]) for card in api.all("payment_method")] == [False, False, True]


def test_the_pinned_version_is_the_one_that_the_sdk_has_types_for():
    assert stripe.api_version == gateway.API_VERSION


@pytest.mark.parametrize(
    ("form", "fault"),
    [
        ("amount=50&currency=jpy&payment_method_types[0]=card", "payment_method_types is unknown"),
        ("amount=50&currency=jpy&allowed_payment_method_types[0]=cards", "cannot be 'cards'"),
        ("amount=50.5&currency=jpy", "amount cannot be"),
        ("amount=50", "currency is missing"),
    ],
)
def test_the_stand_in_refuses_what_the_sdks_types_do_not_allow(form, fault):
    (found,) = faults(decode(form), "PaymentIntentCreateParams")
    assert fault in found


def test_a_refund_goes_back_to_the_card_once(office, api, owing, customer, collector, card_day):
    save_card(api, customer)
    card_day("05-20")
    office.pay("05-20", 500)
    do(collector, "refund", owing.pk, amount=500, way="card")
    card_day("05-21", "05-22")
    assert [each["amount"] for each in api.all("refund")] == [500]
    assert (owing.refunds.get().status, office.balance()) == ("paid", 0)
    assert office.books_are_true()


def test_a_later_bill_is_charged_once_while_a_declined_one_stays_unpaid(
    office, api, customer, card_day
):
    save_card(api, customer, DECLINED)
    card_day("05-20")
    save_card(api, customer)
    office.month("06-10", 1040)
    card_day("06-10", "06-13")
    assert [payment.amount for payment in Payment.objects.all()] == [3182]
