"""A site, its appliances, and the tests that a customer asks for."""

from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables import cells
from portal.forms.fields import CellField, past_day_field
from portal.forms.safety import ApprovalForm, RequestedTestForm
from portal.staff.base.forms import NoteForm, ReasonForm
from portal.staff.base.tasks import Action, BillingTask
from safety.duties import planning
from safety.duties.models import Site
from safety.inspections.models import RequestedTest
from safety.inspections.testing import ask_for_test, give_result
from safety.surveys import surveying
from safety.surveys.models import Appliance, Finding
from safety.surveys.passing_on import record_passed_on

_BOOSTER_CONDITIONS = {
    "lawful": _("What it fills conforms to the High Pressure Gas Safety Act"),
    "strong": _("It withstands the booster's highest pressure"),
    "suits": _("It suits the gas that we supply"),
    "inspected": _("Its inspection has not expired"),
    "guarded": _("It has a safety device that we accept"),
}


class SiteForm(NoteForm):
    building = forms.ChoiceField(label=_("building"), choices=Site.Building.choices)
    pipes = forms.ChoiceField(label=_("pipes"), choices=Site.Pipes.choices)


class DescribeSite(Action):
    title = _("Set the building and pipes")
    permission = "safety.change_site"
    model = Contract
    form_class = SiteForm

    def get_initial(self) -> dict[str, Any]:
        return dict(Site.objects.filter(premises=self.record.premises_id).values().first() or {})

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        facts = {"building": data["building"], "pipes": data["pipes"]}
        Site.objects.update_or_create(premises=self.record.premises, defaults=facts)
        planning.plan([self.record.pk], on)


class Ban(Action):
    title = _("Forbid its use")
    permission = "safety.change_finding"
    model = Finding

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        surveying.ban(self.record, on)


class DecisionForm(NoteForm):
    approval = forms.ChoiceField(label=_("approval"), choices=Appliance.Approval.choices[2:])
    conditions = forms.MultipleChoiceField(
        label=_("For a booster"),
        choices=_BOOSTER_CONDITIONS,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("It may fill only a natural-gas vehicle, or what meets all five."),
    )
    vehicle = forms.BooleanField(label=_("It fills a natural-gas vehicle"), required=False)


class DecideApproval(Action):
    title = _("Decide the approval")
    intro = _("The customer sees this.")
    permission = "safety.change_appliance"
    model = Appliance
    form_class = DecisionForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        is_fit = data["vehicle"] or set(data["conditions"]) == _BOOSTER_CONDITIONS.keys()
        is_fit = is_fit or self.record.intent == Appliance.Intent.REMOVE
        if (self.record.kind, data["approval"], is_fit) == (
            Appliance.Kind.BOOSTER,
            Appliance.Approval.APPROVED,
            False,
        ):
            raise Problem(
                gettext_noop("It may fill only a natural-gas vehicle, or what meets all five.")
            )
        surveying.decide(self.record, data["approval"], on, why)


class EnterApproval(Action):
    title = _("Ask for approval of an appliance")
    permission = "safety.change_appliance"
    model = Contract
    form_class = ApprovalForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> Appliance:
        facts = {name: value for name, value in data.items() if name != "key"}
        return surveying.register(self.record, on, **facts)


class PassedOnForm(forms.Form):
    last_day = past_day_field(label=_("Surveys up to"), initial=timezone.localdate)


class PassOnSurveys(Action):
    title = _("Record that the network operator has the surveys")
    keeps_to_retailers = True
    permission = "safety.add_dutyrecord"
    form_class = PassedOnForm
    list_name = "safety_duty_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        record_passed_on(data["last_day"], on, self.own)


class EnterTest(Action):
    title = _("Enter a request for a test")
    permission = "safety.add_requestedtest"
    model = Contract
    form_class = RequestedTestForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> RequestedTest:
        return ask_for_test(self.record, data["subject"], data["note"], on)


class ResultForm(ReasonForm):
    result = forms.ChoiceField(label=_("Result"), choices=RequestedTest.Result.choices[1:3])
    error = CellField(
        cells.decimal(-99, 99),
        label=_("Error, %"),
        required=False,
        help_text=_("Of a faulty meter. Negative when it runs slow."),
    )


class GiveResult(BillingTask):
    title = _("Give the test's result")
    permission = "safety.change_requestedtest"
    model = RequestedTest
    form_class = ResultForm

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return give_result(self.record, data["result"], data["error"], timezone.localdate(), why)
