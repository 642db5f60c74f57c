"""What follows when a mail is given up or bounces, or the post brings a letter back."""

from datetime import date
from functools import partial

from django.db import transaction
from django.utils import timezone

from billing.books import delivery
from billing.books.bills import BILL_READY, Bill
from billing.books.open_items import OpenItem
from billing.books.rechecks import recheck
from billing.collections import returned_notices
from billing.collections.sent_notices import confirm_mailed
from billing.notices.models import Notice
from billing.receivables.clearance.second_person import Matter, need_second_person
from contracts.locks import lock_contracts
from contracts.models.requests import Request
from core.db import among
from core.failures import in_blocks
from core.models import DeadAddress, Message
from core.problems import Problem, gettext_noop
from core.reasons import Why
from safety.duties.leaflets import take_back_leaflet

_BLOCK = 500
_NOT_TOLD = Why(gettext_noop("Our notice of the new prices had not reached you."))


def follow_up_mail(on: date) -> None:
    """After any sending: what left goes on record, and what could not joins the print batch."""
    confirm_mailed(on)
    put_on_paper(on)


def put_on_paper(on: date) -> None:
    # A notice is on the list to print as soon as its mail is given up, and that holds for the
    # return invoice that tells of a cancelled bill. Sign-in mail can only be asked for again.
    Message.objects.to_follow_up().exclude(topic=BILL_READY).update(followed_up=True)
    ids = list(Message.objects.to_follow_up().order_by("pk").values_list("pk", flat=True))
    in_blocks(Message, ids, _BLOCK, partial(_follow_up, on=on))


def _follow_up(ids: list[int], on: date) -> None:
    waiting = Message.objects.to_follow_up().filter(pk__in=among(ids))
    mails = list(waiting.select_for_update(skip_locked=True))
    delivery.follow_up(mails, on)
    Message.objects.filter(pk__in=among(each.pk for each in mails)).update(followed_up=True)


@transaction.atomic
def record_bounce(message: Message, cause: str, on: date, *, is_dead: bool) -> bool:
    """False if that was known already. `is_dead` says that no later mail would arrive either."""
    mailed = Notice.objects.filter(message=message)
    # In the order in which a payment takes them, which may withdraw this very mail.
    lock_contracts(filter(None, mailed.values_list("contract", flat=True)))
    found = Message.objects.select_for_update().filter(pk=message.pk, bounced_at=None).first()
    if found is None:
        return False
    if found.sent_at:
        for notice in mailed.select_related("message"):
            _undo(notice, on)
    found.bounced_at = timezone.now()
    found.give_up(cause)
    found.save()
    if is_dead:
        DeadAddress.objects.note(found.recipient, cause)
    if found.topic == BILL_READY:
        _need_approval_if_late(int(found.payload or 0), on)
        _follow_up([found.pk], on)
    return True


def was_posted(notice: Notice) -> bool:
    """Whether it went on paper, and has not come back since."""
    is_back = notice.case_id and notice.returned_date
    return bool(notice.sent_date and not (is_back or (notice.message and notice.message.sent_at)))


@transaction.atomic
def record_returned_letter(notice: Notice, on: date) -> None:
    lock_contracts(filter(None, [notice.contract_id]))
    notice = Notice.objects.select_for_update().get(pk=notice.pk)
    if not was_posted(notice):
        raise Problem(gettext_noop("It has not been posted, or its return is already on record."))
    _undo(notice, on)


@transaction.atomic
def record_returned_bill(bill: Bill) -> None:
    lock_contracts([bill.contract_id])
    if not bill.stands or delivery.to_post().contains(bill):
        raise Problem(gettext_noop("This bill has been reversed, or already waits to be printed."))
    _need_approval_if_late(bill.pk, timezone.localdate())
    delivery.note_returned(bill)


def _need_approval_if_late(bill_id: int, on: date) -> None:
    """Its days for paying begin again, which waives the late amount that it has earned."""
    late = OpenItem.objects.filter(bill=bill_id, free_date__lt=on)
    what = gettext_noop("A late bill's days for paying begin again")
    need_second_person(Matter(what, *each) for each in late.values_list("amount", "bill__holder"))


def _undo(notice: Notice, on: date) -> None:
    if notice.kind == Notice.Kind.LEAFLET:
        take_back_leaflet(notice, on)
    if notice.enclosures and (left := notice.left_date):
        # Cooling-off counts from the day that the documents are received.
        mailed = notice.message and notice.message.sent_at
        since = timezone.localdate(mailed) if mailed else left
        received = Request.objects.filter(pk=notice.request_id or 0, delivered_date__gte=since)
        received.update(delivered_date=None)
    if notice.kind == Notice.Kind.TERMS_CHANGE and (change := notice.announcement):
        # A rise that may be refused waits for its notice, and may have been billed already.
        billed = Bill.objects.filter(contract=notice.about, end_date__gte=change.effective_date)
        recheck(billed, _NOT_TOLD)
    returned_notices.undo(notice, on)
