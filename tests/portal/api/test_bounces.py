"""The mail service's webhook."""

import json
from base64 import b64encode

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from core.models import DeadAddress, Message
from portal.api import bounces
from tests.mail import MAILGUN, id_of, report_bounce

URL = "/webhooks/mail/"


def sent(recipient="Sample@example.com"):
    return Message.objects.create(
        topic="written", recipient=recipient, sent_at=timezone.now(), next_attempt_at=None
    )


def outcome():
    return Message.objects.exclude(bounced_at=None).count(), DeadAddress.objects.count()


@pytest.fixture
def message(db, settings):
    for name, value in MAILGUN.items():
        setattr(settings, name, value)
    return sent()


@pytest.fixture
def sendgrid(db, settings, client):
    key = ec.generate_private_key(ec.SECP256R1())
    public = key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    settings.MAIL_WEBHOOK, settings.MAIL_WEBHOOK_KEY = "sendgrid", b64encode(public).decode()

    def post(*messages, signed_at="1780000000", **changes):
        bounce = {"event": "bounce", "type": "bounce", "reason": "550 Unknown user"} | changes
        events = [bounce | {"email": m.recipient, "smtp-id": f"<{id_of(m)}>"} for m in messages]
        body = json.dumps(events).encode()
        signature = key.sign(signed_at.encode() + body, ec.ECDSA(hashes.SHA256()))
        headers = {
            "X-Twilio-Email-Event-Webhook-Signature": b64encode(signature).decode(),
            "X-Twilio-Email-Event-Webhook-Timestamp": "1780000000",
        }
        return client.post(URL, body, "application/json", headers=headers).status_code

    return post


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ({}, (1, 1)),
        ({"reply": "", "reason": "suppress-bounce"}, (1, 1)),
        ({"reply": "552 5.2.2 Mailbox full"}, (1, 0)),
        ({"reply": "550 5.7.26 Unauthenticated email is not accepted: DMARC policy"}, (1, 0)),
        ({"reply": "Too old", "reason": "old"}, (1, 0)),
        ({"severity": "temporary"}, (0, 0)),
        ({"event": "delivered"}, (0, 0)),
        ({"recipient": "other@example.com"}, (0, 0)),
        ({"message": {"headers": {"message-id": "1.20200101000000@example.com"}}}, (0, 0)),
    ],
)
def test_a_lasting_failure_is_a_bounce_and_only_some_condemn_the_address(message, event, expected):
    assert (report_bounce(message, **event), outcome()) == (200, expected)


def test_a_repeat_does_not_condemn_an_address_that_was_mended(message):
    report_bounce(message)
    DeadAddress.objects.all().delete()
    assert (report_bounce(message), outcome()) == (200, (1, 0))


def test_a_wrong_key_or_an_unreadable_body_changes_nothing(message, client):
    assert report_bounce(message, key="another key") == 400
    for body in "", "[]", "{", '{"signature": 1}':
        assert client.post(URL, body, "application/json").status_code == 400
    assert outcome() == (0, 0)


def test_it_is_closed_until_it_is_set_up_and_never_runs_without_a_key(client, db, settings):
    assert client.post(URL).status_code == 404
    settings.MAIL_WEBHOOK = "sendgrid"
    with pytest.raises(ImproperlyConfigured, match="MAIL_WEBHOOK_KEY"):
        client.post(URL, "[]", "application/json")


def test_sendgrid_is_checked_by_its_public_key(sendgrid):
    first, second = sent(), sent("other@example.com")
    assert (sendgrid(first, signed_at="1"), outcome()) == (400, (0, 0))
    assert (sendgrid(first, type="blocked"), outcome()) == (200, (1, 0))
    assert (sendgrid(first, second), outcome()) == (200, (2, 1))


def test_one_event_that_fails_leaves_the_rest_and_is_asked_for_again(sendgrid, monkeypatch):
    first, second, real = sent(), sent("other@example.com"), bounces.record_bounce

    def fail_first(message, *rest, **options):
        return 1 / 0 if message == first else real(message, *rest, **options)

    monkeypatch.setattr(bounces, "record_bounce", fail_first)
    assert (sendgrid(first, second), outcome()) == (503, (1, 1))


@pytest.mark.parametrize(("name", "key"), [("sendgrid", ""), ("sendgrid", "no key"), ("ses", "k")])
def test_staff_are_told_of_a_webhook_that_can_take_nothing(clerk, settings, name, key):
    assert "MAIL_WEBHOOK" not in clerk.get("/admin/").text
    settings.MAIL_WEBHOOK, settings.MAIL_WEBHOOK_KEY = name, key
    assert "MAIL_WEBHOOK" in clerk.get("/admin/").text
