"""What a field worker fills in at the door."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any
from uuid import uuid4

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.metering.rounds.sheets import Dial, dials_of
from core.photos import clean_photo
from core.tables import cells
from portal.forms.fields import CellField, DialsForm, index_field, month_field
from portal.workflows.visits import EXCHANGING, READING, SURVEYING, DoorReport, Exchange
from safety.surveys import surveying
from safety.surveys.models import Finding
from safety.surveys.surveying import GONE, PASSED, Verdict
from safety.visits.checklists import checklist
from safety.visits.models import Purpose, Visit

MOST_PHOTOS = 3


class OutcomeForm(forms.Form):
    """All that is needed when nobody let us in."""

    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)
    note = forms.CharField(label=_("note"), max_length=500, required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        for place in range(1, MOST_PHOTOS + 1):
            widget = forms.FileInput({"accept": "image/jpeg,image/png,image/webp"})
            self.fields[f"photo_{place}"] = forms.FileField(
                label=f"{_('Photo')} {place}", required=False, widget=widget
            )

    def report(self, outcome: str) -> DoorReport:
        data = self.cleaned_data
        photos = [
            clean_photo(file) for name, file in data.items() if name.startswith("photo_") and file
        ]
        return DoorReport(data["key"], outcome, data["note"], photos=photos)


class WorkForm(DialsForm):
    """It asks only what this kind of visit needs."""

    def __init__(self, visit: Visit, on: date, data: Any) -> None:
        purpose = visit.purpose
        dials = (
            dials_of([visit.contract], on).get(visit.contract_id, [])
            if purpose in READING + EXCHANGING
            else []
        )
        super().__init__(dials if purpose in READING else [], data)
        self.fields["checklist"] = forms.MultipleChoiceField(
            label=_("Checklist"),
            choices=checklist(purpose),
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        self.order_fields(["checklist"])
        self._appliances = list(surveying.to_survey(visit)) if purpose in SURVEYING else []
        self._add_appliances()
        if purpose in EXCHANGING:
            self._add_exchange(dials)
        if purpose in (Purpose.OPENING, Purpose.SURVEY):
            self.fields["withheld"] = forms.BooleanField(
                label=_("The customer does not consent to the network operator being told"),
                required=False,
            )
        if purpose == Purpose.INSPECTION:
            self.fields["leak"] = forms.CharField(
                label=_("Leak found"),
                max_length=500,
                required=False,
                help_text=_("Empty if there is none."),
            )

    def _add_appliances(self) -> None:
        results = [
            ("", "—"),
            (PASSED, _("Meets the standard")),
            *Finding.Fault.choices,
            (GONE, _("No longer there")),
        ]
        for each in self._appliances:
            self.fields[f"result_{each.pk}"] = forms.ChoiceField(label=str(each), choices=results)
            self.fields[f"ban_{each.pk}"] = forms.BooleanField(
                label=_("If faulty, it must not be used"), required=False
            )

    def _add_exchange(self, dials: Sequence[Dial]) -> None:
        in_place = [(dial.serial, f"{dial.serial}（{dial.last_index:,}）") for dial in dials]
        self.fields |= {
            "old_serial": forms.ChoiceField(label=_("Old meter's number"), choices=in_place),
            "old_index": index_field(label=_("Old meter's last index")),
            "serial": CellField(cells.code(30), label=_("New meter's number")),
            "start_index": index_field(label=_("New meter's first index")),
            "digits": CellField(cells.whole(3, 9), label=_("digits on the dial"), required=False),
            "expiry_month": month_field(label=_("verification expires")),
        }

    def added_to(self, report: DoorReport) -> DoorReport:
        data = self.cleaned_data
        return replace(
            report,
            checklist=data["checklist"],
            indexes=self.indexes,
            exchange=Exchange._make(map(data.get, Exchange._fields)) if "serial" in data else None,
            verdicts={
                a.pk: Verdict(data[f"result_{a.pk}"], data[f"ban_{a.pk}"]) for a in self._appliances
            },
            withheld=data.get("withheld", False),
            leak=data.get("leak", ""),
        )
