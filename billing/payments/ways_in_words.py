"""How a customer can pay today, for every page and letter that asks for money."""

from django.utils.translation import gettext as _

from billing.books.money.bank_accounts import ACCOUNT_TYPES
from billing.payments.our_banks import main_account
from contracts.models import Retailer


def how_to_pay(retailer: Retailer) -> list[str]:
    ways = []
    if hasattr(retailer, "stores"):
        ways.append(
            _(
                "You can pay at a convenience store with a payment slip. It comes with our letter,"
                " and is on the payments page of your online account."
            )
        )
    if to := main_account(retailer):
        place = f"{to.bank_named.name} {to.branch_named.name} {ACCOUNT_TYPES[to.type]}"
        ways.append(
            _("You can transfer it to %(account)s. Put your customer number before your name.")
            % {"account": f"{place} {to.number} {to.holder}"}
        )
    return [*ways, _("You can pay at our office. Please telephone if you need help.")]
