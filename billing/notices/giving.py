"""Giving notices, and putting on record that they went."""

from collections.abc import Callable, Container, Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet

from billing.notices.models import Notice
from billing.notices.paper import Addressee
from contracts.models import Contract, Holder
from contracts.models.holders import name_holders
from core.bulk import copy_rows, reserve_ids
from core.db import among
from core.languages import in_every_language
from core.models import DeadAddress, Message

NOTICE = "notice"

_Kind = Notice.Kind
# About safety or an appointment, or naming a first day for a stop that a delay would falsify.
_URGENT = {
    *(_Kind.OUTAGE, _Kind.SURVEY, _Kind.VISIT, _Kind.REQUEST),
    *(_Kind.STOP_1, _Kind.STOP_2, _Kind.TERMINATION_1, _Kind.TERMINATION_2),
}


def worded(
    contract_id: int,
    kind: Notice.Kind,
    write: Callable[[], Iterable[object]],
    path: str = "",
    holder_id: int | None = None,
) -> Notice:
    """A notice to give, for which `write` returns the title and then the paragraphs.

    It is for the present holder, unless it answers something that an earlier one asked.
    """
    words = in_every_language(write)
    return Notice(contract_id=contract_id, holder_id=holder_id, kind=kind, words=words, path=path)


def addressed(to: Addressee, kind: Notice.Kind, write: Callable[[], Iterable[object]]) -> Notice:
    """Like `worded`, for someone who holds no contract yet."""
    person = {name: value for name, value in to._asdict().items() if name != "retailer"}
    return Notice(retailer=to.retailer, addressee=person, kind=kind, words=in_every_language(write))


def as_they_were(holder: Holder, on: date, write: Callable[[], Iterable[object]]) -> Notice:
    """A warning that goes to the addresses in these objects, whatever is stored later."""
    customer = holder.customer
    to = Addressee(customer.retailer, customer.name, *holder.post_address(on), customer.email)
    notice = addressed(to, Notice.Kind.DETAILS, write)
    notice.contract_id, notice.holder_id = holder.contract_id, holder.pk
    return notice


def give_notices(
    notices: Sequence[Notice],
    on: date,
    on_paper: Container[int | None] = (),
    *,
    postscript: Sequence[str] = (),
) -> None:
    """By mail where there is an address that works. The rest wait to be printed.

    `on_paper` holds contract ids. A `postscript` is for a link or a code: it goes only by mail,
    and is not kept.
    """
    if not notices:
        return
    name_holders(notices)
    emails = _emails(notices)
    unusable, failed_cases = {"", *DeadAddress.objects.among(emails)}, once_unreached(notices)
    by_mail = []
    for notice, email, pk in zip(notices, emails, reserve_ids(Notice, len(notices)), strict=True):
        notice.pk, notice.date = pk, on
        if email in unusable or notice.contract_id in on_paper or notice.case_id in failed_cases:
            continue
        by_mail.append((notice, email))
    _queue(by_mail, postscript)
    Notice.objects.bulk_create(notices)


def _queue(by_mail: Sequence[tuple[Notice, str]], postscript: Sequence[str]) -> None:
    rows = []
    for (notice, email), pk in zip(by_mail, reserve_ids(Message, len(by_mail)), strict=True):
        notice.message_id = pk
        priority = Message.Priority.URGENT if notice.kind in _URGENT else Message.Priority.BULK
        rows.append((pk, NOTICE, email, "\n".join([str(notice.pk), *postscript]), priority.value))
    copy_rows(Message, ("id", "topic", "recipient", "payload", "priority"), rows)


def once_unreached(notices: Sequence[Notice]) -> set[int]:
    """The cases in which a mail has bounced. Mailing it again would only go round in a circle."""
    if not (case_ids := {notice.case_id for notice in notices if notice.case_id}):
        return set()
    bounced = Notice.objects.filter(case__in=among(case_ids), message__bounced_at__isnull=False)
    return set(bounced.values_list("case", flat=True))


def _emails(notices: Sequence[Notice]) -> list[str]:
    holders = Holder.objects.filter(pk__in=among(n.holder_id for n in notices if n.holder_id))
    addresses: dict[int | None, str] = dict(holders.values_list("pk", "customer__email"))
    return [n.addressee["email"] if n.addressee else addresses[n.holder_id] for n in notices]


def give_advice(notices: Sequence[Notice], on: date) -> None:
    """Nothing depends on these, so for those who want no such mail they are only in the inbox."""
    contracts = Contract.objects.filter(pk__in=among(n.contract_id or 0 for n in notices))
    unwanted = set(contracts.filter(customer__mails_advice=False).values_list("pk", flat=True))
    for notice in notices:
        notice.sent_date = on if notice.contract_id in unwanted else None
    give_notices(notices, on, on_paper=unwanted)


def unsent() -> QuerySet[Notice]:
    return Notice.objects.filter(sent_date=None, withdrawn=False)


def to_print() -> QuerySet[Notice]:
    """Those with no address that works, and those whose mail was given up or has bounced."""
    return unsent().filter(
        Q(message=None) | Q(message__next_attempt_at=None, message__sent_at=None)
    )


@transaction.atomic
def withdraw(notices: QuerySet[Notice]) -> None:
    """A mail that has not left yet never will."""
    standing = notices.filter(withdrawn=False)
    messages = Message.objects.filter(pk__in=standing.values("message"))
    # One that is being sent is waited for, and then no longer matches.
    waiting = messages.filter(sent_at=None, bounced_at=None).select_for_update().order_by("pk")
    Message.objects.filter(pk__in=among(waiting.values_list("pk", flat=True))).delete()
    standing.update(withdrawn=True)
