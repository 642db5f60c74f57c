"""Outages, and the month's gas."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.runs.billing import bill_contracts
from core.reasons import Why
from core.tables import cells
from portal.forms.fields import CellField, day_field, month_field
from portal.staff.base.areas import AreaForm
from portal.staff.base.forms import PastDayForm, ReasonForm, plan_choices
from portal.staff.base.tasks import Action, BillingTask
from safety.incidents import outages
from safety.incidents.models import Outage
from safety.quality.judging import record_sample
from safety.quality.models import GasSample


class OutageForm(AreaForm):
    reason = forms.CharField(
        label=_("what happened"), max_length=200, help_text=_("The customer sees this.")
    )
    day = day_field(label=_("first day"), initial=timezone.localdate)
    expected = forms.CharField(label=_("expected hours"), max_length=100, required=False)
    kind = forms.ChoiceField(
        label=_("kind"),
        choices=Outage.Kind.choices,
        required=False,
        help_text=_("Bills are prorated only where there is no gas at all."),
    )
    begun = forms.BooleanField(label=_("Supply is already off"), required=False)


class OutageTask(BillingTask):
    permission = "safety.add_outage"
    model = Outage
    list_name = "safety_outage_changelist"


class Announce(OutageTask):
    title = _("Announce an outage")
    keeps_to_retailers = True
    form_class = OutageForm

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return outages.announce(
            data["area"],
            data["day"],
            data["expected"],
            timezone.localdate(),
            why,
            begun=data["begun"],
            kind=data["kind"] or Outage.Kind.STOP,
        )


class Begin(OutageTask):
    title = _("Supply is off")
    form_class = PastDayForm

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return outages.begin(self.record, data["day"], timezone.localdate(), why)


class Restore(Begin):
    title = _("Supply is back")

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return outages.restore(self.record, data["day"], timezone.localdate(), why)


class CallOff(Action):
    title = _("Call off the outage")
    permission = "safety.add_outage"
    model = Outage

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        bill_contracts(outages.call_off(self.record, on, why), on=on)


_MEASURES = "mean_heat", "lowest_heat", "lowest_kpa", "highest_kpa", "gravity"
_GASES = {
    "methane": "CH₄",
    "ethane": "C₂H₆",
    "propane": "C₃H₈",
    "butane": "C₄H₁₀",
    "hydrogen": "H₂",
    "carbon_monoxide": "CO",
    "ethylene": "C₂H₄",
    "propylene": "C₃H₆",
    "butene": "C₄H₈",
    "other_hydrocarbons": "CmHn",
    "carbon_dioxide": "CO₂",
    "nitrogen": "N₂",
    "oxygen": "O₂",
}


class SampleForm(ReasonForm):
    plan = forms.ChoiceField(label=_("plan"), choices=plan_choices)
    month = month_field(label=_("month"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in _MEASURES:
            least, most = (
                (10, 150)
                if name.endswith("heat")
                else (Decimal("0.01"), 9 if name == "gravity" else 999)
            )
            field: Any = GasSample._meta.get_field(name)
            self.fields[name] = field.formfield(min_value=least, max_value=most)
        for name, formula in _GASES.items():
            self.fields[name] = CellField(
                cells.decimal(0, 100), label=f"{formula} %", required=False
            )
        self.fields["reason"] = self.fields.pop("reason")

    def clean_month(self) -> date:
        month: date = self.cleaned_data["month"]
        if month > timezone.localdate():
            raise forms.ValidationError(_("That month has not come yet."))
        return month


class EnterSample(BillingTask):
    title = _("Enter a month's gas quality")
    keeps_to_retailers = True
    intro = _("When it is more than the terms allow below standard, the month's bills are reduced.")
    permission = "safety.add_gassample"
    form_class = SampleForm
    list_name = "safety_gassample_changelist"

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        facts = {name: data[name] for name in _MEASURES}
        facts["gases"] = {name: str(data[name]) for name in _GASES if data[name]}
        return record_sample(data["plan"], data["month"], facts, why)
