"""The outbox against a real SMTP server that fails in the ways that real ones do."""

import signal
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from threading import Barrier, Lock, get_ident, main_thread

import pytest
from django.db.models.functions import Now

from benchmarks.relay import NO_SUCH_USER, NOT_SIGNED_IN, TRY_LATER
from core import composing, outbox
from core.composing import InBulk
from core.failures import ServiceDown
from core.models import DeadAddress, MailFault, Message

pytestmark = pytest.mark.django_db

COMPOSERS = {"echo": lambda text: outbox.Letter(text, "本文\n.\n続き")}
IN_BULK = {"echo": InBulk(lambda texts: {each: COMPOSERS["echo"](each) for each in texts})}
ONE, TWO, *OTHERS = EVERYONE = [f"sample{n}@example.com" for n in range(1, 6)]


@pytest.fixture(autouse=True, params=[False, True], ids=["in turn", "pipelined"])
def _either_kind_of_server(relay, request):
    relay.pipelines = request.param


def queue(*addresses, **facts):
    for address in addresses:
        Message.objects.create(topic="echo", recipient=address, payload="件名", **facts)


def states():
    return [
        ("sent" if m.sent_at else "waiting" if m.next_attempt_at else "given up", m.attempts)
        for m in Message.objects.order_by("pk")
    ]


def keep_trying(times):
    for _ in range(times):
        Message.objects.exclude(next_attempt_at=None).update(next_attempt_at=Now())
        with suppress(ServiceDown):
            outbox.deliver(COMPOSERS)


def test_a_mail_arrives_as_it_was_written(relay):
    queue(ONE)
    outbox.deliver(COMPOSERS)
    (mail,) = relay.received
    assert (mail["To"], mail["Subject"]) == (ONE, "件名")
    assert mail.get_content().split() == ["本文", ".", "続き"]
    assert outbox.message_named(mail["Message-ID"]) == Message.objects.get()


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("senders", NOT_SIGNED_IN),
        ("senders", "550 5.7.1 Sender not allowed"),
        ("recipients", NOT_SIGNED_IN),
        ("recipients", f"554 5.7.1 <{ONE}>: Relay access denied"),
        ("recipients", "550 relay not permitted"),
        ("recipients", "550 5.1.0 <no-reply@example.com>: Sender address rejected: User unknown"),
        ("recipients", "550 Administrative prohibition"),
        ("recipients", "451 4.3.0 Temporary lookup failure"),
        ("text", "554 Message rejected: Email address is not verified."),
        ("text", "454 Throttling failure: Daily message quota exceeded"),
    ],
)
def test_a_fault_of_the_server_costs_no_message_a_try(relay, stage, reply):
    queue(*EVERYONE)
    refusal = reply if stage == "senders" else dict.fromkeys(EVERYONE, reply)
    setattr(relay, f"refuses_{stage}", refusal)
    with pytest.raises(ServiceDown, match=reply[:3]) as raised:
        outbox.deliver(COMPOSERS)
    assert states() == [("waiting", 0)] * 5
    assert ONE not in f"{raised.value} {MailFault.objects.get().cause}"
    relay.mend()
    assert outbox.deliver(COMPOSERS).sent == 5
    assert (MailFault.objects.count(), DeadAddress.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("reply", "is_dead"),
    [
        (NO_SUCH_USER, True),
        ("550 Unknown user", True),
        ("550 5.1.1 <sender@example.com>: User unknown in relay recipient table", True),
        ("550 Rejected", False),
        ("552 5.2.2 Mailbox over quota", False),
        ("550 5.7.1 Refused by policy", False),
    ],
)
def test_a_refusal_of_one_recipient_is_final_at_once(relay, reply, is_dead):
    queue(ONE, TWO)
    relay.refuses_recipients[ONE] = reply
    assert outbox.deliver(COMPOSERS) == outbox.Delivery(sent=1, failed=1)
    assert states() == [("given up", 1), ("sent", 1)]
    assert DeadAddress.objects.includes(ONE) is is_dead


def test_a_slow_reply_does_not_send_twelve_copies(relay, settings):
    settings.EMAIL_TIMEOUT = settings.MAIL_REPLY_SECONDS = 0.25
    relay.reply_seconds = 5
    queue(ONE)
    keep_trying(13)
    assert len(relay.received) == 2
    assert len({mail["Message-ID"] for mail in relay.received}) == 1
    assert states() == [("given up", 0)]


def test_the_reply_to_a_mail_is_awaited_longer_than_any_other(relay, settings):
    settings.EMAIL_TIMEOUT, relay.reply_seconds = 0.4, 0.6
    queue(ONE)
    outbox.deliver(COMPOSERS)
    assert (len(relay.received), states()) == (1, [("sent", 1)])


def test_a_recipient_who_is_put_off_is_tried_later_and_given_up_in_the_end(relay):
    queue(ONE, TWO)
    relay.refuses_recipients[ONE] = TRY_LATER
    outbox.deliver(COMPOSERS)
    assert states() == [("waiting", 1), ("sent", 1)]
    keep_trying(12)
    assert (states()[0], DeadAddress.objects.count()) == (("given up", 12), 0)


def test_many_mails_that_look_like_a_fault_of_the_server_do_not_block_the_rest(relay):
    queue(*[ONE] * 5, priority=Message.Priority.URGENT)
    queue(TWO)
    relay.refuses_text[ONE] = "554 Rejected"
    keep_trying(1)
    assert [mail["To"] for mail in relay.received] == [TWO]


def test_a_server_that_takes_few_mails_on_one_connection_is_not_at_fault(relay):
    relay.mails_per_connection = 2
    queue(*EVERYONE)
    assert outbox.deliver(COMPOSERS) == outbox.Delivery(sent=5)
    assert len(relay.received) == 5


def test_only_sign_in_mail_is_tried_at_a_dead_address_until_staff_retry(relay):
    DeadAddress.objects.note(ONE.upper(), NO_SUCH_USER)
    queue(ONE)
    assert outbox.deliver(COMPOSERS) == outbox.Delivery(diverted=1)
    assert (relay.asked_for, states()) == ([], [("given up", 0)])
    assert "届かない" in Message.objects.get().error
    queue(ONE, priority=Message.Priority.AWAITED)
    assert outbox.deliver(COMPOSERS).sent == 1
    outbox.retry(Message.objects.all())
    assert outbox.deliver(COMPOSERS).sent == 1


def test_an_address_that_cannot_be_written_is_given_up_but_a_bad_sender_is_our_fault(
    relay, settings
):
    queue("two words@@example.com", TWO)
    sender, settings.DEFAULT_FROM_EMAIL = settings.DEFAULT_FROM_EMAIL, "no-reply@@"
    with pytest.raises(ServiceDown, match="MAIL_FROM"):
        outbox.deliver(COMPOSERS)
    settings.DEFAULT_FROM_EMAIL = sender
    outbox.deliver(COMPOSERS)
    assert states() == [("given up", 1), ("sent", 1)]


def refuse_all(relay, reply):
    relay.refuses_recipients = dict.fromkeys(EVERYONE, reply)


def test_an_earlier_error_does_not_make_a_fault_of_the_server_the_mails_own(relay):
    queue(*EVERYONE, error="Withheld after a restore.")
    refuse_all(relay, "554 5.7.1 Not from there")
    keep_trying(1)
    assert states() == [("waiting", 0)] * 5


@pytest.mark.parametrize(
    ("reply", "lost"),
    [
        ("554 5.7.1 Relay access denied", 0),
        ("550 5.4.5 Daily sending quota exceeded", 0),
        ("554 5.7.1 No", 3),
    ],
)
def test_one_mail_that_gets_through_does_not_lose_the_backlog(relay, reply, lost):
    queue(*EVERYONE)
    refuse_all(relay, reply)
    keep_trying(3)
    queue("operations@example.com", priority=Message.Priority.AWAITED)
    keep_trying(3)
    assert Counter(states()) == Counter(
        {("given up", 1): lost, ("waiting", 0): 5 - lost, ("sent", 1): 1}
    )
    assert MailFault.objects.exists()


def test_a_mail_that_alone_is_not_relayed_is_given_up_after_three_days(relay):
    queue(ONE, created_at=Now() - timedelta(days=4))
    queue(TWO)
    relay.refuses_recipients[ONE] = "554 5.7.1 Relay access denied"
    keep_trying(1)
    assert states() == [("given up", 1), ("sent", 1)]


def test_a_run_of_refusals_with_no_reason_is_a_fault_and_condemns_no_address(relay):
    queue(*EVERYONE)
    refuse_all(relay, "550 Rejected")
    keep_trying(2)
    assert states() == [("given up", 1)] * 3 + [("waiting", 0)] * 2
    assert (MailFault.objects.count(), DeadAddress.objects.count()) == (1, 0)


def test_after_a_fault_one_bad_mail_does_not_hold_up_those_that_were_refused_with_it(relay):
    queue(*EVERYONE)
    refuse_all(relay, "451 4.3.0 Temporary lookup failure")
    keep_trying(3)
    relay.mend()
    relay.refuses_text[ONE] = "554 Rejected"
    keep_trying(1)
    assert len(relay.received) == 4


def test_settings_with_which_no_connection_can_be_made_cost_no_message_a_try(relay, settings):
    queue(ONE)
    settings.EMAIL_USE_TLS = settings.EMAIL_USE_SSL = True
    with pytest.raises(ServiceDown, match="ValueError"):
        outbox.deliver(COMPOSERS)
    assert states() == [("waiting", 0)]


def test_the_sender_may_have_a_long_japanese_name(relay, settings):
    name = "見本ガス株式会社 お客さまセンター ご請求担当（送信専用）"
    settings.DEFAULT_FROM_EMAIL = f"{name} <no-reply@example.com>"
    queue(ONE)
    outbox.deliver(COMPOSERS)
    assert relay.received[0]["From"].addresses[0].addr_spec == "no-reply@example.com"


def test_a_line_of_one_dot_does_not_end_the_mail(relay):
    body = "上\n.\n..\n.下\n"
    Message.objects.create(topic="dots", recipient="sample@example.com", payload=body)
    outbox.deliver({"dots": lambda text: outbox.Letter("件名", text)})
    assert relay.received[0].get_content().splitlines() == body.splitlines()


def test_an_address_that_proves_dead_is_not_tried_again_in_the_same_group(relay):
    queue(ONE, ONE, TWO, ONE)
    relay.refuses_recipients[ONE] = NO_SUCH_USER
    assert outbox.deliver(IN_BULK) == outbox.Delivery(sent=1, failed=1, diverted=2)


def test_many_bills_go_on_four_connections_and_each_goes_once(committed, relay, monkeypatch):
    monkeypatch.setattr(outbox, "MAILS_PER_COMMIT", 3)
    queue(*(addresses := [f"sample{n:02}@example.com" for n in range(20)]))
    together, threads = Barrier(3, timeout=20), set()

    def many(texts):
        if get_ident() not in threads:
            threads.add(get_ident())
            together.wait()
        return {each: COMPOSERS["echo"](each) for each in texts}

    assert outbox.deliver({"echo": InBulk(many)}) == outbox.Delivery(sent=20)
    assert (sorted(relay.asked_for), len(threads)) == (addresses, 4)


def queue_many(monkeypatch):
    monkeypatch.setattr(outbox, "MAILS_PER_COMMIT", 3)
    addresses = [f"sample{n:02}@example.com" for n in range(20)]
    for each in addresses:
        Message.objects.create(topic="echo", recipient=each, payload=each)
    return addresses


def test_many_notices_are_written_once_and_each_goes_once_to_its_own_address(
    committed, relay, monkeypatch
):
    def many(texts):
        written.extend(texts)
        return {each: COMPOSERS["echo"](each) for each in texts}

    addresses, written = queue_many(monkeypatch), []
    monkeypatch.setattr(composing, "_FRESH_SECONDS", 60)
    assert outbox.deliver({"echo": InBulk(many, can_be_withdrawn=True)}).sent == 20
    assert sorted((m["To"], m["Subject"]) for m in relay.received) == [(a, a) for a in addresses]
    assert sorted(written) == addresses


def test_a_server_that_allows_one_connection_is_not_at_fault(committed, relay, monkeypatch):
    addresses, relay.most_connections, relay.reply_seconds = queue_many(monkeypatch), 1, 0.01
    assert outbox.deliver(COMPOSERS) == outbox.Delivery(sent=20)
    assert (sorted(relay.asked_for), MailFault.objects.exists()) == (addresses, False)


def test_a_server_that_is_down_is_at_fault_however_much_waits(committed, relay, monkeypatch):
    queue_many(monkeypatch)
    relay.is_up = False
    with pytest.raises(outbox.MailServerDown, match="421"):
        outbox.deliver(COMPOSERS)
    assert (states(), MailFault.objects.exists()) == ([("waiting", 0)] * 20, True)


def take_groups_in_turn(monkeypatch):
    """So that each connection gets mails that were queued together."""
    turn, first, rest = Lock(), outbox._Sender._next, outbox._Sender._with_its_like

    def take_first(sender):
        turn.acquire()
        return first(sender) or turn.release()

    def take_rest(*arguments):
        group = rest(*arguments)
        turn.release()
        return group

    monkeypatch.setattr(outbox._Sender, "_next", take_first)
    monkeypatch.setattr(outbox._Sender, "_with_its_like", take_rest)


def test_connections_that_find_the_same_addresses_dead_do_not_undo_each_other(
    committed, relay, monkeypatch
):
    def send_in_step(server, mail):
        try:
            send(server, mail)
        finally:
            if mail.to[0] == OTHERS[0]:
                halfway.wait()

    send, halfway = outbox.MailServer.send, Barrier(3, timeout=20)
    monkeypatch.setattr(outbox, "MAILS_PER_COMMIT", 3)
    monkeypatch.setattr(outbox, "_SECONDS_PER_COMMIT", 60)
    monkeypatch.setattr(outbox.MailServer, "send", send_in_step)
    take_groups_in_turn(monkeypatch)
    queue(ONE, OTHERS[0], TWO, TWO, OTHERS[0], ONE, ONE, OTHERS[0], TWO)
    relay.refuses_recipients = {ONE: NO_SUCH_USER, TWO: NO_SUCH_USER}
    assert outbox.deliver(IN_BULK) == outbox.Delivery(sent=3, failed=6)
    assert (len(relay.received), DeadAddress.objects.count()) == (3, 2)


@pytest.fixture
def _interruptible():
    """A shell starts a background job with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_interruptible")
def test_an_interruption_stops_every_connection_and_repeats_nothing(committed, relay, monkeypatch):
    def send_and_interrupt(server, mail):
        send(server, mail)
        if mail.to == addresses[:1]:
            signal.pthread_kill(main_thread().ident, signal.SIGINT)

    addresses, send, relay.reply_seconds = queue_many(monkeypatch), outbox.MailServer.send, 0.1
    monkeypatch.setattr(outbox.MailServer, "send", send_and_interrupt)
    with pytest.raises(KeyboardInterrupt):
        outbox.deliver(IN_BULK)
    assert len(relay.received) < 20
    relay.mend()
    outbox.deliver(IN_BULK)
    assert sorted(relay.asked_for) == addresses


def test_a_limit_is_shared_between_the_connections(committed, relay, monkeypatch):
    queue_many(monkeypatch)
    assert outbox.deliver(IN_BULK, limit=10) == outbox.Delivery(sent=10, more=True)
