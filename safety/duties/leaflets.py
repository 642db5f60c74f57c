"""A safety leaflet that did not arrive."""

from datetime import date

from billing.notices.models import Notice
from safety.duties.models import Duty, DutyRecord
from safety.duties.planning import plan
from safety.rules.intervals import DutyKind


def take_back_leaflet(notice: Notice, on: date) -> None:
    """The duty is due again, and is met when this same leaflet is posted."""
    own = {"contract": notice.about, "kind": DutyKind.LEAFLET}
    if notice.sent_date and DutyRecord.objects.filter(date=notice.sent_date, **own).delete()[0]:
        plan([notice.about.pk], on)
        Duty.objects.filter(notice=None, **own).update(notice=notice)
