"""Stripe's stand-in for a test, what a customer and Stripe send, and what comes of it."""

import hmac
import json
import time
from contextlib import contextmanager

import pytest
from django.db import transaction
from django.utils import timezone

from billing.books.money.card_charges import CardDifference
from billing.books.open_items import Addition
from billing.collections.sent_notices import mark_sent
from billing.notices.giving import unsent
from billing.notices.models import Notice
from billing.payments.cards.charging import charge_cards
from billing.payments.cards.reconciling import reconcile_cards
from billing.payments.cards.refunding import send_card_refunds
from billing.payments.cards.saving import detach_cards
from tests.stripe_double import GOOD, StripeServer
from tests.stripe_double.server import WEBHOOK_SECRET


@pytest.fixture
def api(settings):
    """Every request that a test causes is checked against the SDK's parameter types."""
    server = StripeServer().start()
    for name, value in server.environment.items():
        setattr(settings, name, value)
    yield server
    server.stop()
    assert server.violations == []


@pytest.fixture
def customer(office, owing, today):
    today("05-20")
    return office.customer(owing)


@pytest.fixture
def card_day(today):
    """The cards' steps of the day's work, on each of these days. The rest of it is slow."""

    def work(*days):
        for day in days:
            today(day)
            for step in reconcile_cards, charge_cards, send_card_refunds, detach_cards:
                step(timezone.localdate())

    return work


def enter_card(api, customer, number):
    setup = customer.post("/payments/card/").context["secret"].split("_secret_")[0]
    api.enter_card(setup, number)
    return setup


def save_card(api, customer, number=GOOD):
    enter_card(api, customer, number)
    assert "カードを登録しました" in customer.post("/payments/card/", {"done": 1}, follow=True).text


def webhook(client, subject, secret=WEBHOOK_SECRET):
    """`subject` is one of Stripe's objects."""
    body, now = json.dumps({"object": "event", "data": {"object": subject}}), int(time.time())
    signature = hmac.new(secret.encode(), f"{now}.{body}".encode(), "sha256").hexdigest()
    headers = {"Stripe-Signature": f"t={now},v1={signature}"}
    return client.post("/webhooks/stripe/", body, "application/json", headers=headers).status_code


@contextmanager
def lost_in_a_restore():
    """The database goes back to how it was. Stripe does not."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def mail_leaves():
    mark_sent(unsent(), timezone.localdate())


def waiting():
    return list(CardDifference.objects.waiting().order_by("pk").values_list("kind", flat=True))


def late_yen():
    return sum(Addition.objects.exclude(period_end=None).values_list("amount", flat=True))


def told():
    """The reason of each notice that a card failed, whether or not it has been sent."""
    notices = Notice.objects.filter(kind=Notice.Kind.CARD_FAILED).order_by("pk")
    return list(notices.values_list("detail", flat=True))
