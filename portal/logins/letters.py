"""Tells a customer that a login has been linked to their records."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models.functions import Now
from django.utils.translation import gettext as _

from billing.notices.giving import as_they_were, give_notices
from billing.payments.account_letters import if_it_was_not_you
from contracts.models import Customer
from core import wording

# A code's whole life, and a month before it.
_SETTLED_AFTER = timedelta(days=90)


def tell_of_link(customer: Customer, on: date) -> None:
    """At the addresses that they had before, since a clerk who issues codes can change those."""
    holdings = customer.holdings.select_related("customer", "contract__premises")
    holder = holdings.order_by("-until_date", "-contract__end_date", "pk").first()
    if holder is None:
        return
    _wind_back(holder, "forward_postcode", "forward_address")
    _wind_back(holder.customer, "email", "mail_postcode", "mail_address")
    _wind_back(holder.contract.premises, "postcode", "address")

    def write() -> Iterator[str]:
        yield _("Your contract has been registered online")
        yield _(
            "On %(date)s, a registration code was used to open online access to your contract."
        ) % {"date": wording.long_date(on)}
        yield if_it_was_not_you()

    give_notices([as_they_were(holder, on, write)], on)


def _wind_back(record: Any, *names: str) -> None:
    """In memory only. An event of the history holds the row as it was before a change."""
    recent = record.pgh_event_model.objects.filter(
        pgh_obj=record.pk, pgh_label="update", pgh_created_at__gt=Now() - _SETTLED_AFTER
    )
    for name, value in (recent.order_by("pk").values(*names).first() or {}).items():
        setattr(record, name, value)
