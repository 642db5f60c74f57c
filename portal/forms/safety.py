"""What is asked about tests, appliances and works."""

from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.tables import cells
from portal.forms.fields import CellField, month_field
from portal.forms.requests import RequestForm
from safety.inspections.models import RequestedTest
from safety.surveys.models import Appliance
from safety.visits.booking import free_slots
from safety.visits.models import Slot, Visit
from safety.works.models import Job


class RequestedTestForm(RequestForm):
    subject = forms.ChoiceField(
        label=_("what to test"), choices=RequestedTest.Subject.choices, widget=forms.RadioSelect
    )
    note = forms.CharField(label=_("What have you noticed?"), max_length=200, required=False)


class ApplianceForm(RequestForm):
    """The items that the law asks a survey to record."""

    kind = forms.ChoiceField(label=_("kind"), choices=Appliance.Kind.choices)  # type: ignore[assignment]
    maker = CellField(cells.text(100), label=_("maker or importer"))
    model = CellField(cells.text(100), label=_("model"))
    made_month = month_field(label=_("month made"), required=False)
    location = forms.CharField(label=_("where it is"), max_length=50, required=False)


class ApprovalForm(ApplianceForm):
    kind = forms.ChoiceField(
        label=_("kind"), choices=[(each.value, each.label) for each in Appliance.NEED_APPROVAL]
    )
    intent = forms.ChoiceField(
        label=_("what is to be done"), choices=Appliance.Intent.choices, required=False
    )


class WorksForm(RequestForm):
    work = forms.ChoiceField(
        label=_("kind of works"), choices=Job.Work.choices, widget=forms.RadioSelect
    )
    description = forms.CharField(
        label=_("what is wanted"), max_length=500, widget=forms.Textarea({"rows": 3})
    )


class BookingForm(forms.Form):
    slot = forms.ModelChoiceField(
        Slot.objects.none(),
        label=_("Choose a time"),
        widget=forms.RadioSelect,
        error_messages={"invalid_choice": _("That time is no longer free. Please choose another.")},
    )
    consent = forms.BooleanField(label=_("I agree to your coming in for this work"))

    def __init__(self, visit: Visit, on: date, data: Any) -> None:
        super().__init__(data, initial={"slot": visit.slot_id})
        self.slots = free_slots(visit, on) | Slot.objects.filter(pk=visit.slot_id or 0)
        self.fields["slot"].queryset = self.slots  # type: ignore[attr-defined]
