"""What a notice of new terms says."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from billing.announcements.models import Announcement
from core import wording
from core.calendar import DAY


def change_words(announcement: Announcement, plan: str) -> Iterator[str]:
    facts = announcement.plans.get(plan, {})
    yield _("%(title)s changes on %(date)s.") % _named(announcement)
    yield announcement.summary
    if facts.get("after"):
        yield _("New prices, with tax and before the fuel-cost adjustment:")
        yield from price_lines(facts["after"])
        yield _("Prices until then:")
        yield from price_lines(facts["before"])
    if facts.get("leave_by"):
        yield _(
            "If you do not accept the new prices, tell us by %(date)s. Your contract then ends on"
            " %(end)s, and your gas is shut off unless you have a new one (clause %(clause)s)."
        ) % {
            "date": wording.long_date(date.fromisoformat(facts["leave_by"])),
            "end": wording.long_date(announcement.effective_date - DAY),
            "clause": facts["clause"],
        }


def withdrawal_words(announcement: Announcement) -> str:
    message = _("We have withdrawn the change to %(title)s that was to come on %(date)s.")
    return message % _named(announcement)


def _named(announcement: Announcement) -> dict[str, str]:
    return {"title": announcement.title, "date": wording.long_date(announcement.effective_date)}


def price_lines(tiers: Sequence[Sequence[Any]]) -> Iterator[str]:
    for season, name, up_to, basic, unit_price in tiers:
        limit = _("up to %(usage)s") % {"usage": wording.cubic_metres(up_to)} if up_to else ""
        table = " ".join(filter(None, [season, _("Table %(name)s") % {"name": name}, limit]))
        yield _("%(table)s: basic charge %(basic)s, and %(unit_price)s a m³") % {
            "table": table,
            "basic": wording.yen(Decimal(basic)),
            "unit_price": wording.yen(Decimal(unit_price)),
        }
