from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from billing.advice.models import Enquiry
from billing.books.bills import Bill
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from core.db import lock
from core.problems import Problem, gettext_noop

MOST_WAITING = 5


@transaction.atomic
def enquire(bill: Bill, question: str) -> Enquiry:
    """The same question twice is one."""
    lock(f"enquiries {bill.contract_id}")
    waiting = Enquiry.objects.filter(
        contract=bill.contract_id, holder=bill.holder_id, answered_date=None
    )
    if same := waiting.filter(bill=bill, question=question).first():
        return same
    if waiting.count() >= MOST_WAITING:
        raise Problem(
            gettext_noop(
                "We are still answering your earlier questions. Please wait, or telephone us."
            )
        )
    return Enquiry.objects.create(
        contract_id=bill.contract_id, holder_id=bill.holder_id, bill=bill, question=question
    )


@transaction.atomic
def answer(enquiry: Enquiry, words: str, on: date, user_id: int | None) -> None:
    waiting = Enquiry.objects.filter(pk=enquiry.pk, answered_date=None)
    if not waiting.update(answer=words, answered_date=on, answered_by=user_id):
        raise Problem(gettext_noop("This has already been decided."))
    notice = worded(
        enquiry.contract_id,
        Notice.Kind.ANSWER,
        lambda: [_("An answer to your enquiry"), *words.splitlines()],
        f"/bills/{enquiry.bill.number}/#enquiries",
        enquiry.holder_id,
    )
    give_notices([notice], on)
