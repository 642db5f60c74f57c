"""What customers are told about a visit."""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _

from billing.notices.giving import worded
from billing.notices.models import Notice
from contracts.editions import terms_of
from core import wording
from core.wording import long_date
from safety.visits.models import Visit


def _about(visit: Visit, write: Callable[[], list[str]]) -> Notice:
    def filled() -> list[str]:
        values = {"purpose": visit, "when": visit.when, "date": long_date(visit.due_date)}
        return [line % values for line in write()]

    return worded(
        visit.contract_id, Notice.Kind.VISIT, filled, f"/safety/?contract={visit.contract_id}"
    )


def invitation(visit: Visit) -> Notice:
    return _about(
        visit,
        lambda: [
            _("Please choose a time: %(purpose)s"),
            _("We need to call on you by %(date)s. Please choose a time online, or telephone us."),
            _("We come in only with your consent, and always carry identification."),
        ],
    )


def confirmation(visit: Visit) -> Notice:
    return _about(
        visit,
        lambda: [
            _("Your visit is booked: %(purpose)s"),
            _("We will call on %(when)s. Please be in."),
        ],
    )


def reminder(visit: Visit) -> Notice:
    return _about(
        visit,
        lambda: [
            _("A reminder of our visit: %(purpose)s"),
            _("We will call on %(when)s. Please be in."),
        ],
    )


def missed(visit: Visit) -> Notice:
    return _about(
        visit,
        lambda: [
            _("We missed you: %(purpose)s"),
            _("We called, and nobody was in. Please choose another time."),
        ],
    )


def cancellation(visit: Visit) -> Notice:
    return _about(
        visit,
        lambda: [
            _("Our visit is called off: %(purpose)s"),
            _("We no longer need to call on %(when)s."),
        ],
    )


def inspected(visit: Visit, leak: str) -> Notice:
    rule = terms_of(visit.contract, visit.date or visit.due_date).safety

    def write() -> Iterator[str]:
        yield _("The result of your leak inspection")
        if leak:
            yield from (_("We found a fault that must be mended."), leak)
            yield _("Please have it mended, and do not use that part until it is.")
        else:
            yield _("We found no leak.")
        if rule and rule.inspection_clause:
            yield wording.clause(rule.inspection_clause)

    return worded(visit.contract_id, Notice.Kind.VISIT, write)
