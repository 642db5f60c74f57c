from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from billing.books.money.card_charges import CardCharge, CardDifference
from billing.payments.clearance import Collect
from core import wording
from portal.staff.base.admins import ContractRecordAdmin, MoneyAdmin, column, link_to
from portal.staff.base.clearance import clearance
from portal.staff.base.links import Link, task, tasks_on

Kind = CardDifference.Kind
_TELL = _(
    "It is in the books as a refund. What no credit covered has a new bill, to be paid by slip."
    " Tell the customer why, or write it off if it is not to be paid."
)
_NEXT_STEPS: dict[str, object] = {
    Kind.UNKNOWN: _(
        "Check that the key is for the right Stripe account. If the card is gone, end the payment"
        " method and ask the customer for another. If nothing was paid, call the charge off."
    ),
    Kind.MISMATCH: _("Compare it with Stripe's dashboard, and record or reverse the payment."),
    Kind.RECOVERED: _("Nothing needs doing."),
    Kind.OWNERLESS: _(
        "The money is in suspense. Give it to its contract, and ask the customer to save the card"
        " again."
    ),
    Kind.NOT_OURS: _("Find it in Stripe's dashboard. If it was for gas, record it as a payment."),
    Kind.REFUND_FAILED: _("The refund is cancelled. Refund any credit another way."),
    Kind.REFUNDED: _TELL,
    Kind.DISPUTED: _(
        "Ask the customer, and respond in Stripe's dashboard in time. The payment stands until the"
        " dispute is lost."
    ),
    Kind.DISPUTE_LOST: _TELL,
    Kind.NOT_RECORDED: _(
        "Its payment is unknown, reversed, moved, or an earlier holder's. Decide who owes the"
        " money, and reverse the payment or record a refund if that is still needed."
    ),
}


class DifferenceState(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("waiting", _("Not yet dealt with")), ("closed", _("Ended"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        return queryset.filter(closed_date__isnull=self.value() == "waiting")


@admin.register(CardDifference)
class CardDifferenceAdmin(ContractRecordAdmin):
    list_display = ("kind", "date", "contract_link", "yen", "reference", "closed_date")
    list_filter = (DifferenceState, "kind")
    fields = ("kind", "what_next", "date", "contract_link", "charge_link", "yen", "reference")

    yen = column("amount", _("amount"), wording.yen)
    charge_link = column("charge", _("card charge"), link_to)
    what_next = column("kind", _("next step"), _NEXT_STEPS.get)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        known = ("respond_date", "closed_date", "closed_by", "reason")
        return [*self.fields, *(name for name in known if getattr(obj, name, None))]

    def list_links(self) -> list[Link]:
        return [task("reconcile_cards")]

    def record_links(self, record: CardDifference) -> list[Link]:
        charge = record.charge
        if charge and charge.status in CardCharge.OPEN:
            return [task("call_off_charge", charge.pk)]
        return tasks_on(record.pk, close_difference=not record.closed_date)


@admin.register(CardCharge)
class CardChargeAdmin(MoneyAdmin):
    list_display = ("date", "contract_link", "yen", "status")
    list_filter = ("status",)
    fields = (*list_display, "intent_id", "failure")

    def record_links(self, record: CardCharge) -> list[Link]:
        return tasks_on(record.pk, call_off_charge=record.status in CardCharge.OPEN)

    def record_context(self, request: HttpRequest, record: CardCharge) -> dict[str, Any]:
        is_open = record.status in CardCharge.OPEN
        return clearance(_("Card"), Collect.of(record)) if is_open else {}
