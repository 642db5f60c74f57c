import socket

import pytest

from core import outbox
from core.models import Message

pytestmark = pytest.mark.django_db

COMPOSERS = {"echo": lambda text: outbox.Letter(text, "本文"), "broken": lambda text: 1 / 0}


def queue(topic="echo", payload="件名"):
    return Message.objects.create(topic=topic, recipient="sample@example.com", payload=payload)


def test_a_message_is_sent_once(mailoutbox):
    queue()
    assert outbox.deliver(COMPOSERS).sent == 1
    assert outbox.deliver(COMPOSERS).sent == 0
    assert [mail.subject for mail in mailoutbox] == ["件名"]


def test_a_line_break_in_a_subject_cannot_add_a_header(mailoutbox):
    queue(payload="件名\r\nBcc: other@example.com")
    outbox.deliver(COMPOSERS)
    assert mailoutbox[0].recipients() == ["sample@example.com"]
    assert mailoutbox[0].message()["Bcc"] is None


def test_a_failure_waits_its_turn_and_does_not_block_the_rest(mailoutbox):
    broken = queue("broken")
    queue()
    assert outbox.deliver(COMPOSERS) == outbox.Delivery(sent=1, failed=1)
    broken.refresh_from_db()
    assert "ZeroDivisionError" in broken.error
    assert outbox.deliver(COMPOSERS) == outbox.Delivery()
    outbox.retry(Message.objects.all())
    assert outbox.deliver({"broken": COMPOSERS["echo"]}).sent == 1


def test_a_server_that_is_down_costs_no_attempt(settings):
    message = queue()
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        with pytest.raises(outbox.MailServerDown):
            outbox.deliver(COMPOSERS)
    message.refresh_from_db()
    assert (message.attempts, message.sent_at) == (0, None)


def test_with_no_server_set_mail_waits_and_says_why(settings):
    queue()
    settings.EMAIL_BACKEND = ""
    with pytest.raises(outbox.MailServerDown, match="EMAIL_URL"):
        outbox.deliver(COMPOSERS)
