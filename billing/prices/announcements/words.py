"""What the notices before and after a change of terms say."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.facts.announcements import Announcement
from billing.facts.rises import Rise, heard_on, rise_for
from billing.notices.models import Notice
from billing.prices.announcements.price_words import price_lines
from billing.prices.plan_changes import chosen
from contracts.models import Contract
from core import wording
from core.calendar import DAY
from core.languages import in_this_language


def announced_words(notice: Notice) -> Iterator[str]:
    announcement, contract = notice.announcement, notice.about
    assert announcement
    # A change of plan that is agreed may begin before the terms do.
    plan = chosen(contract, announcement.effective_date).plan
    if notice.kind == Notice.Kind.TERMS_WITHDRAWN:
        yield from _as_withdrawn(announcement, contract, plan)
    elif notice.kind == Notice.Kind.TERMS_CHANGED:
        yield from _as_changed(announcement, contract, plan)
        for first in announcement.notices.filter(contract=contract, kind=Notice.Kind.TERMS_CHANGE):
            yield from _held_prices(announcement, plan, heard_on(first, timezone.localdate()))
    else:
        heard = heard_on(notice, timezone.localdate())
        rise = rise_for(announcement, plan, heard)
        # A contract that has not begun by then is withdrawn, not ended.
        may_leave = (
            rise and notice.date <= rise.leave_by and contract.start_date < rise.effective_date
        )
        yield from change_words(announcement, plan, heard, may_leave=bool(may_leave))


def change_words(
    announcement: Announcement, plan: str, heard: date = date.min, *, may_leave: bool = True
) -> Iterator[str]:
    yield _("%(title)s changes on %(date)s.") % _named(announcement)
    yield from _changes(announcement, plan)
    yield from _held_prices(announcement, plan, heard)
    if may_leave and (rise := rise_for(announcement, plan, heard)):
        yield _right_to_leave(rise, announcement.plans[plan]["clause"])


def _held_prices(announcement: Announcement, plan: str, heard: date) -> Iterator[str]:
    rise = rise_for(announcement, plan, heard)
    if rise and rise.effective_date != announcement.effective_date:
        yield _(
            "As this notice is late, your prices stay as they are until the first reading on or"
            " after %(date)s."
        ) % {"date": wording.long_date(rise.effective_date)}


def _right_to_leave(rise: Rise, clause: str) -> str:
    words = _(
        "If you do not accept the new prices, tell us by %(date)s. Your contract then ends on"
        " %(end)s, and your gas is shut off unless you have a new one."
    ) % {
        "date": wording.long_date(rise.leave_by),
        "end": wording.long_date(rise.effective_date - DAY),
    }
    return wording.citing(words, clause)


def _as_withdrawn(announcement: Announcement, contract: Contract, plan: str) -> Iterator[str]:
    yield withdrawal_words(announcement)
    # A newcomer may have been quoted only the prices that were to come.
    if earlier := announcement.plans.get(plan, {}).get("earlier"):
        yield from (_("These prices go on applying:"), *in_this_language(earlier))
    if (
        contract.end_date
        and announcement.withdrawn_date
        and not contract.has_ended(announcement.withdrawn_date)
    ):
        yield _("Your contract still ends on %(date)s. Please tell us if you now wish to stay.") % {
            "date": wording.long_date(contract.end_date)
        }


def _as_changed(announcement: Announcement, contract: Contract, plan: str) -> Iterator[str]:
    """契約変更後の書面: who we are, the contract's date and supply point, and what changed."""
    retailer = contract.customer.retailer
    yield _("%(title)s changed on %(date)s, and your contract with it.") % _named(announcement)
    yield f"{_('Gas retailer')}：{retailer.name} {retailer.address}".strip()
    made = contract.requests.filter(kind="start", documents__kind="after")
    day = made.values_list("documents__date", flat=True).first() or contract.start_date
    yield f"{_('Date of the contract')}：{wording.long_date(day)}"
    yield f"{_('Supply point number')}：{contract.premises.supply_point}"
    yield from _changes(announcement, plan)
    if clause := announcement.plans.get(plan, {}).get("document_clause"):
        yield wording.clause(clause)


def _changes(announcement: Announcement, plan: str) -> Iterator[str]:
    facts = announcement.plans.get(plan, {})
    yield announcement.summary
    if "words" in facts:
        yield from in_this_language(facts["words"])
    elif facts.get("after"):  # Database 1 kept the tiers alone.
        yield _("New prices, with tax and before the fuel-cost adjustment:")
        yield from price_lines(facts["after"])
        yield _("Prices until then:")
        yield from price_lines(facts["before"])


def withdrawal_words(announcement: Announcement) -> str:
    message = _("We have withdrawn the change to %(title)s that was to come on %(date)s.")
    return message % _named(announcement)


def _named(announcement: Announcement) -> dict[str, str]:
    return {"title": announcement.title, "date": wording.long_date(announcement.effective_date)}
