"""A notice that has bounced, or come back in the post, was never given."""

from datetime import date

from billing.notices import giving
from billing.notices.models import Notice
from billing.receivables.case_review import order_resumption
from billing.receivables.cases import Case

_Stage = Case.Stage


def undo(notice: Notice, on: date) -> None:
    """The caller holds its contract's lock. One that is in no case returns to the print batch."""
    this = Notice.objects.filter(pk=notice.pk)
    this.update(returned_date=on)
    case = Case.objects.filter(pk=notice.case_id or 0).first()
    if case and case.stage not in (_Stage.NOTIFYING, _Stage.ORDERED):
        # Its dates stay as the record of what was done, which the audit shows to staff.
        if notice.action_date and not notice.withdrawn:
            _lift_stop(case, on)
        return
    this.update(sent_date=None, printed_at=None)
    if case and not notice.withdrawn:
        _go_back_to(notice, case)


def _go_back_to(notice: Notice, case: Case) -> None:
    """Later steps counted from it. The day's work writes each anew, with the dates of that day."""
    giving.withdraw(case.notices.filter(pk__gte=notice.pk))
    Case.objects.filter(pk=case.pk).update(
        stage=_Stage.NOTIFYING, action_date=None, approved_by=None, approved_date=None
    )


def _lift_stop(case: Case, on: date) -> None:
    if case.stage == _Stage.STOPPED:
        order_resumption(case, on)
    elif case.stage == _Stage.RESUMING:
        # The order must now stand even if the payment behind it falls.
        Case.objects.filter(pk=case.pk).update(resumed_by_payment=False)
