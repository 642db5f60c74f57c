"""期日: another contract's debt is a ground only once a demand's own deadline has passed."""

from datetime import date, timedelta

from billing.notices.giving import once_unreached
from billing.notices.models import Notice
from billing.receivables.cases import Case
from contracts.terms.edition import Edition
from core.models import DeadAddress

_DAYS_IN_THE_POST = 5
# A demand that leaves with less time than this is written again.
_LEAST_TIME = timedelta(days=3)


def set_deadline(demand: Notice, case: Case, edition: Edition, on: date) -> None:
    days = max(edition.deposit.demand_days, _LEAST_TIME.days + 2)
    email = case.contract.customer.email
    if not email or DeadAddress.objects.includes(email) or once_unreached([demand]):
        days += _DAYS_IN_THE_POST
    demand.detail = edition.calendar.business.on_or_after(on + timedelta(days)).isoformat()


def deadline_of(notice: Notice) -> date | None:
    is_set = notice.kind == Notice.Kind.REMINDER and notice.detail
    return date.fromisoformat(notice.detail) if is_set else None


def gives_time(demand: Notice, on: date) -> bool:
    """It names a deadline, and left, or can still leave, soon enough for that to be met."""
    deadline = deadline_of(demand)
    return deadline is not None and (demand.sent_date or on) + _LEAST_TIME <= deadline


def has_run_out(demand: Notice | None, on: date) -> bool:
    if demand is None or demand.sent_date is None or not gives_time(demand, on):
        return False
    return on > (deadline_of(demand) or on)
