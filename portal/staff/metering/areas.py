"""Disasters and interruptions, which reach a whole area or named premises."""

import re
from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.facts.readings import Interruption
from billing.metering import faults
from billing.metering.faults import Yardstick
from contracts import columns
from contracts.areas import Area
from contracts.models import Contract, District, Premises, Retailer
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.text import fold
from portal.forms.fields import CellField, day_field, past_day_field
from portal.staff.base.tasks import BillingTask, ReasonForm
from safety.incidents import outages

YARDSTICKS = [
    (Yardstick.THREE_MONTHS.value, _("The last three months")),
    (Yardstick.LAST_YEAR.value, _("The same period last year")),
]


def _postcodes(text: str) -> tuple[str, ...]:
    codes = re.split(r"[\s,、]+", fold(text).replace("-", "").strip(", 、"))
    if not all(re.fullmatch("[0-9]{1,7}", code) for code in codes):
        raise Problem(gettext_noop("Enter postcodes or their first digits, with spaces between."))
    return tuple(codes)


def _premises(text: str) -> tuple[int, ...]:
    numbers = [columns.supply_point(each) for each in re.findall(r"[^\s,、]+", fold(text))]
    found = dict(
        Premises.objects.filter(supply_point__in=numbers).values_list("supply_point", "pk")
    )
    if unknown := [number for number in numbers if number not in found]:
        raise Problem(
            gettext_noop("No contract has these supply points: %(numbers)s"),
            numbers=" ".join(unknown[:10]),
        )
    return tuple(sorted(found.values()))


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
    supply_points = CellField(
        _premises,
        label=_("Supply point numbers"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("For single premises, with spaces or line breaks between."),
    )

    def clean(self) -> dict[str, Any]:
        data: dict[str, Any] = self.cleaned_data
        if self.errors:
            return data
        if not (data["districts"] or data["postcodes"] or data["supply_points"]):
            raise forms.ValidationError(_("Choose districts, or enter postcodes or supply points."))
        premises_ids = data["supply_points"] or ()
        ours = Contract.objects.filter(
            premises__in=premises_ids, customer__retailer=data["retailer"]
        )
        if (
            other := Premises.objects.filter(pk__in=premises_ids)
            .exclude(pk__in=ours.values("premises"))
            .first()
        ):
            raise forms.ValidationError(
                _("This retailer has no contract at supply point %(number)s.")
                % {"number": other.supply_point}
            )
        if any(district.retailer != data["retailer"] for district in data["districts"]):
            raise forms.ValidationError(_("A chosen district belongs to another retailer."))
        district_ids = tuple(district.pk for district in data["districts"])
        area = Area(data["retailer"].pk, district_ids, data["postcodes"] or (), premises_ids)
        if not area.contracts().exists():
            raise forms.ValidationError(_("There is no contract in that area."))
        return data | {"area": area}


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
