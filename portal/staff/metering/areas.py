"""Disasters and interruptions, which reach a whole area or named premises."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.facts.readings import Interruption
from billing.metering import faults
from billing.metering.faults import Yardstick
from contracts.models import Premises
from core.reasons import Why
from portal.forms.fields import day_field, past_day_field
from portal.staff.base.areas import AreaForm
from portal.staff.base.tasks import BillingTask
from safety.incidents import outages

YARDSTICKS = [
    (Yardstick.THREE_MONTHS.value, _("The last three months")),
    (Yardstick.LAST_YEAR.value, _("The same period last year")),
]


class AreaUsageForm(AreaForm):
    end = past_day_field(label=_("Last day of the period"))
    yardstick = forms.ChoiceField(label=_("Go by"), choices=YARDSTICKS)


class SettleArea(BillingTask):
    title = _("Settle usage for a disaster area")
    keeps_to_retailers = True
    intro = _("This covers every meter in the area that has no index for the period.")
    permission = "billing.add_correction"
    form_class = AreaUsageForm
    list_name = "billing_hold_changelist"

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return faults.settle_area(data["area"], data["end"], Yardstick(data["yardstick"]), why)


class InterruptionForm(AreaForm):
    stopped_date = day_field(label=_("supply stopped on"))
    restored_date = day_field(label=_("supply came back on"), required=False)

    def clean(self) -> dict[str, Any]:
        data: dict[str, Any] = super().clean()
        if (
            not self.errors
            and (data["restored_date"] or data["stopped_date"]) < data["stopped_date"]
        ):
            self.add_error("restored_date", _("The last day is before the first."))
        return data


class RecordInterruption(BillingTask):
    title = _("Record a supply interruption")
    keeps_to_retailers = True
    intro = _("Unless it is already over, those whom it reaches are told, with the reason.")
    permission = "billing.add_interruption"
    model = Interruption
    form_class = InterruptionForm
    list_name = "billing_interruption_changelist"

    def get_initial(self) -> dict[str, Any]:
        if (old := self.record) is None:
            return super().get_initial()
        points = Premises.objects.filter(pk__in=old.premises_ids).order_by("supply_point")
        area = {
            "districts": old.district_ids,
            "postcodes": " ".join(old.postcodes),
            "supply_points": "\n".join(points.values_list("supply_point", flat=True)),
        }
        return {**vars(old), **area, "retailer": old.retailer_id, "reason": old.description}

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        interruption = Interruption(
            pk=self.record and self.record.pk,
            description=why.reason,
            stopped_date=data["stopped_date"],
            restored_date=data["restored_date"],
            **outages.area_fields(data["area"]),
        )
        return outages.enter(interruption, timezone.localdate(), why)


class WithdrawInterruption(BillingTask):
    title = _("Withdraw the interruption")
    permission = "billing.add_interruption"
    model = Interruption

    def get_success_url(self) -> str:
        return reverse("admin:billing_interruption_changelist")

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return outages.strike_out(self.record, timezone.localdate(), why)
