"""Tells a customer where we used to reach them, when staff send their mail or post elsewhere."""

from datetime import date

from django.utils.translation import gettext as _

from billing.collections.notices import as_they_were, give_notices
from billing.payments.account_letters import if_it_was_not_you
from contracts.models import Customer


def tell_earlier_address(earlier: Customer, now: Customer, on: date) -> None:
    """Call it before the change is stored. Otherwise a clerk could divert every later warning."""
    is_diverted = earlier.email != now.email or earlier.mail_address != now.mail_address
    holder = earlier.holdings.order_by("until_date", "pk").last()
    if not (is_diverted and holder):
        return

    def write() -> tuple[str, ...]:
        said = _("We have changed the mail address or the postal address that we write to you at.")
        return _("Your details have changed"), said, if_it_was_not_you()

    give_notices([as_they_were(holder, on, write)], on)
