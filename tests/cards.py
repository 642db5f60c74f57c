"""A stand-in for Stripe on loopback, and saving a card with it."""

import socket
import subprocess
import sys

import pytest
import stripe

from tests.system.conftest import free_port, wait_for

GOOD, DECLINED, ASKS_THE_HOLDER = "4242424242424242", "4000000000000341", "4000002760003184"
KEY, WEBHOOK_SECRET = "sk_test_12345", "whsec_12345"


@pytest.fixture(scope="session")
def address():
    port = free_port()

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = sys.executable, "-m", "tests.payments.fake_stripe", str(port)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        wait_for(listening)
        yield f"http://127.0.0.1:{port}"
        process.terminate()


@pytest.fixture
def api(address, settings):
    """What the customer's browser would ask of Stripe."""
    settings.STRIPE_API_URL, settings.STRIPE_JS_URL = address, f"{address}/js.stripe.com/v3/"
    settings.STRIPE_SECRET_KEY, settings.STRIPE_PUBLISHABLE_KEY = KEY, "pk_test_12345"
    settings.STRIPE_WEBHOOK_SECRET = WEBHOOK_SECRET
    return stripe.StripeClient(KEY, base_addresses={"api": address})


def enter_card(api, customer, number):
    setup = customer.post("/payments/card/").context["secret"].split("_secret_")[0]
    card = {"number": number, "exp_month": 12, "exp_year": 2040, "cvc": "123"}
    data = {"payment_method_data": {"type": "card", "card": card}}
    if api.v1.setup_intents.confirm(setup, data).status == "requires_action":
        api.v1.setup_intents.confirm(setup)
    return setup


def save_card(api, customer, number=GOOD):
    enter_card(api, customer, number)
    assert "カードを登録しました" in customer.post("/payments/card/", {"done": 1}, follow=True).text
