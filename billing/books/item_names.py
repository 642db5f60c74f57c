"""What each thing that a bill carries beside gas is called."""

from datetime import date

from django.utils.translation import gettext as _

from billing.books.compensation import KINDS, Compensation
from billing.books.open_items import Addition
from core import wording


def compensation_names(bill_id: int) -> dict[int | None, str]:
    """By addition, in the order in which the bill carries them."""
    charges = Compensation.objects.filter(addition__bill=bill_id).order_by("addition")
    return {pk: str(KINDS[kind]) for pk, kind in charges.values_list("addition", "kind")}


def extra_name(kind: str, period_end: date | None) -> str:
    name = Addition.Kind(kind).label
    if period_end is None:
        return str(name)
    return _("%(name)s on the bill for %(month)s") % {
        "name": name,
        "month": wording.year_month(period_end),
    }
