"""Disasters and interruptions, which reach a whole area."""

import re
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.corrections.requesting import Why
from billing.metering import faults, interruptions
from billing.metering.faults import Yardstick
from billing.metering.models import Interruption
from contracts.areas import Area
from contracts.models import District, Retailer
from core.problems import Problem, gettext_noop
from core.text import fold
from portal.fields import CellField, day_field, past_day_field
from portal.staff.tasks.base import BillingTask, ReasonForm

YARDSTICKS = [
    (Yardstick.THREE_MONTHS.value, _("The last three months")),
    (Yardstick.LAST_YEAR.value, _("The same period last year")),
]


def _postcodes(text: str) -> tuple[str, ...]:
    codes = re.split(r"[\s,、]+", fold(text).replace("-", "").strip(", 、"))
    if not all(re.fullmatch("[0-9]{1,7}", code) for code in codes):
        raise Problem(gettext_noop("Enter postcodes or their first digits, with spaces between."))
    return tuple(codes)


class AreaForm(ReasonForm):
    retailer = forms.ModelChoiceField(Retailer.objects.all(), label=_("retailer"))
    districts = forms.ModelMultipleChoiceField(
        District.objects.select_related("retailer"), label=_("reading districts"), required=False
    )
    postcodes = CellField(
        _postcodes,
        label=_("Postcodes"),
        required=False,
        help_text=_("Enter postcodes or their first digits, with spaces between."),
    )

    def clean(self) -> dict[str, Any]:
        data: dict[str, Any] = self.cleaned_data
        if self.errors:
            return data
        if not (data["districts"] or data["postcodes"]):
            raise forms.ValidationError(_("Choose districts, or enter postcodes."))
        if any(district.retailer != data["retailer"] for district in data["districts"]):
            raise forms.ValidationError(_("A chosen district belongs to another retailer."))
        district_ids = tuple(district.pk for district in data["districts"])
        area = Area(data["retailer"].pk, district_ids, data["postcodes"] or ())
        if not area.contracts().exists():
            raise forms.ValidationError(_("There is no contract in that area."))
        return data | {"area": area}


class AreaUsageForm(AreaForm):
    end = past_day_field(label=_("Last day of the period"))
    yardstick = forms.ChoiceField(label=_("Go by"), choices=YARDSTICKS)


class SettleArea(BillingTask):
    title = _("Settle usage for a disaster area")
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
    permission = "billing.add_interruption"
    model = Interruption
    form_class = InterruptionForm
    list_name = "billing_interruption_changelist"

    def get_initial(self) -> dict[str, Any]:
        if (old := self.record) is None:
            return {}
        area = {"districts": old.district_ids, "postcodes": " ".join(old.postcodes)}
        return {**vars(old), **area, "retailer": old.retailer_id, "reason": old.description}

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        area = data["area"]
        facts = {
            "retailer_id": area.retailer_id,
            "description": why.reason,
            "stopped_date": data["stopped_date"],
            "restored_date": data["restored_date"],
            "district_ids": list(area.district_ids),
            "postcodes": list(area.postcodes),
        }
        return interruptions.record_interruption(
            Interruption(pk=self.kwargs.get("pk"), **facts), why
        )


class WithdrawInterruption(BillingTask):
    title = _("Withdraw the interruption")
    permission = "billing.add_interruption"
    model = Interruption

    def get_success_url(self) -> str:
        return reverse("admin:billing_interruption_changelist")

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return interruptions.withdraw_interruption(self.record, why)
