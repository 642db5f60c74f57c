"""The mail server's faults, bounces, and letters that the post brings back."""

from datetime import timedelta

from django.db.models import Q

from benchmarks.relay import NO_SUCH_USER
from billing.books import delivery
from billing.books.bills import BILL_READY, Bill
from billing.notices.models import Notice
from billing.receivables.cases import Case
from contracts.models.requests import Kind
from core.models import DeadAddress, Message
from tests.mail import report_bounce
from tests.simulator.operations.base import operation
from tests.simulator.subjects import where

_LATELY = timedelta(days=14)


@operation(weight=0.4)
def mail_server_goes_down(world):
    world.mail.is_down = True


@operation(when=lambda world: world.mail.is_down, weight=4)
def mail_server_recovers(world):
    world.mail.is_down = False


def _recent_notices(world):
    """Not those that a stop or an ending has followed, which the audit would rightly find."""
    pending = Q(case=None) | Q(case__stage__in=(Case.Stage.NOTIFYING, Case.Stage.ORDERED))
    sent = Notice.objects.filter(pending, withdrawn=False, sent_date__gte=world.today - _LATELY)
    return sent.exclude(request__kind=Kind.TERMINATION)


def _bounce(world, message):
    reply = world.pick(NO_SUCH_USER, "552 5.2.2 Mailbox full")
    if world.chance(0.5):
        world.task("mail_bounced", message, reason=reply, is_dead="on" * (reply == NO_SUCH_USER))
    else:
        assert report_bounce(message, reply) == 200
    if world.chance(0.3):
        assert report_bounce(message, reply) == 200


@operation(lambda world: _recent_notices(world).filter(message__sent_at__isnull=False), weight=0.6)
def notice_bounces(world, notice):
    _bounce(world, notice.message)
    _check_undone(notice)


@operation(lambda world: _recent_notices(world).filter(message__sent_at=None), weight=0.6)
def letter_comes_back(world, notice):
    world.task("letter_returned", notice)
    _check_undone(notice)


def _check_undone(notice):
    notice = Notice.objects.get(pk=notice.pk)
    assert notice.left_date is None, f"{notice} came back, and still counts"
    assert not notice.case or notice.case.stage == Case.Stage.NOTIFYING, "The order still stands"


def _recent_bill_mails(world):
    return Message.objects.filter(topic=BILL_READY, sent_at__date__gte=world.today - _LATELY)


@operation(_recent_bill_mails, weight=0.5)
def bill_bounces(world, message):
    _bounce(world, message)


def _recent_bills(world):
    return Bill.objects.standing().filter(issue_date__gte=world.today - _LATELY)


@operation(_recent_bills, weight=0.3)
def bill_comes_back(world, bill):
    world.task("bill_returned", bill)


@operation(when=lambda world: delivery.to_post().exists(), weight=3)
def post_lost_bills(world):
    world.task("print_bills", first=world.today, last=world.today)
    assert not delivery.to_post().exists()


@operation(where(DeadAddress), weight=2)
def mend_address(world, dead):
    world.task("mend_address", dead)
