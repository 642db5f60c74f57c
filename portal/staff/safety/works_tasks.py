"""Each step of gas works."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.facts.tariffs import plain
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables import cells
from core.text import fold
from portal.forms.contact_fields import RecordField
from portal.forms.fields import CellField
from portal.forms.safety import WorksForm
from portal.staff.base.forms import AmountForm, NoteForm, ReceivedForm, amount_field, plan_choices
from portal.staff.base.tasks import Action, TwoPersonAction
from portal.staff.base.views import StaffView
from portal.web.downloads import pdf_download
from safety.rules.works import check_estate
from safety.works import carrying_out, estimating
from safety.works.models import TIMINGS, Job, JobLine, UnitPrice
from safety.works.papers import job_pdf


def _numbers(text: str) -> list[Decimal]:
    return [cells.decimal(0, 100_000)(part) for part in fold(text).split()]


class ApplicationForm(WorksForm):
    plan = forms.ChoiceField(
        label=_("plan"), choices=plan_choices, help_text=_("It names the terms and the area.")
    )
    name = CellField(cells.printed(100), label=_("applicant"))
    address = CellField(cells.printed(200), label=_("address"))
    email = RecordField(cells.email, label=_("mail address"), required=False)
    phone = RecordField(cells.telephone, label=_("telephone"), required=False)
    post_address = RecordField(
        cells.printed(200),
        label=_("address for letters"),
        required=False,
        help_text=_("Where it is not the site. Letters are posted when there is no mail address."),
    )


class EnterWorks(Action):
    title = _("Enter an application for works")
    keeps_to_retailers = True
    permission = "safety.add_job"
    model = Contract
    list_name = "safety_job_changelist"

    def get_form_class(self) -> type[WorksForm]:
        return WorksForm if self.record else ApplicationForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> Job:
        facts = {name: value for name, value in data.items() if name != "key"}
        if self.record:
            return estimating.apply_as_customer(self.record, on=on, **facts)
        return estimating.apply_for_works(on=on, **facts)


class JobAction(Action):
    permission = "safety.change_job"
    model = Job
    form_class: type[forms.BaseForm] = forms.Form


class SizeForm(forms.Form):
    kilowatts = CellField(
        _numbers,
        label=_("Each appliance's gas input, kW"),
        help_text=_(
            "Those that are used at once, with spaces between. For a home, leave out ovens and"
            " table cookers that use little."
        ),
    )
    kpa = CellField(cells.whole(0, 1000), label=_("supply pressure, kPa"), initial=2)


class SizeMeter(JobAction):
    title = _("Size the meter")
    form_class = SizeForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        estimating.size_meter(self.record, data["kilowatts"], data["kpa"])


class PricedForm(forms.Form):
    price = forms.ModelChoiceField(UnitPrice.objects.none(), label=_("unit price for works"))
    quantity = CellField(cells.decimal(0, 100_000), label=_("Quantity"))
    supplied = forms.BooleanField(label=_("The customer supplies the materials"), required=False)


class AddPriced(JobAction):
    title = _("Add works at a unit price")
    form_class = PricedForm

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        form.fields["price"].queryset = UnitPrice.objects.filter(retailer=self.record.retailer_id)
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        estimating.add_priced(
            self.record, data["price"], data["quantity"], supplied=data["supplied"]
        )


def _kind_field(*kinds: JobLine.Kind) -> forms.Field:
    return forms.ChoiceField(label=_("kind"), choices=[(each.value, each.label) for each in kinds])


class LineForm(forms.Form):
    kind = _kind_field(
        JobLine.Kind.EXTRA,
        JobLine.Kind.DESIGNED,
        JobLine.Kind.FITTING,
        JobLine.Kind.REPAIR,
        JobLine.Kind.INSPECTION,
    )
    what = CellField(cells.text(200), label=_("Details"))
    amount = amount_field(label=_("price before tax"))


class AddAmount(JobAction):
    title = _("Add another amount")
    form_class = LineForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        estimating.add_amount(self.record, data["kind"], data["what"], data["amount"])


class RemoveLine(JobAction):
    title = _("Remove a line")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        form.fields["line"] = forms.ModelChoiceField(self.record.lines.all(), label=_("Details"))
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        estimating.remove_line(self.record, data["line"])


def _count_field(label: Any) -> CellField:
    return CellField(cells.whole(0, 10**10), label=label, required=False)


class MainForm(forms.Form):
    cost = amount_field(label=_("Cost of the main and governors, before tax"))
    salvage = _count_field(_("Less the value of pipe that is taken out"))
    others = forms.ModelMultipleChoiceField(
        Job.objects.filter(state=Job.State.APPLIED),
        label=_("Other applicants who share it"),
        required=False,
    )
    meters = CellField(
        _numbers,
        label=_("Further meters, m³ an hour"),
        required=False,
        help_text=_("For a joint application or an estate, with spaces between."),
    )
    lots = _count_field(_("An estate's lots"))
    built = _count_field(_("Lots already built on"))
    special = forms.BooleanField(
        label=_("Special circumstances lower the count of users"), required=False
    )


class ShareMain(JobAction):
    title = _("Work out the main-pipe contribution")
    form_class = MainForm

    def get_initial(self) -> dict[str, Any]:
        if (main := self.record.main) is None:
            return {}
        others = main.jobs.exclude(state__in=Job.OFF).exclude(pk=self.record.pk)
        meters = " ".join(str(plain(size)) for size in main.further_meters)
        return {"cost": main.cost, "salvage": main.salvage, "others": others, "meters": meters}

    def get_form(self, form_class: Any = None) -> Any:
        form, job = super().get_form(), self.record
        may_share = Q(state=Job.State.APPLIED) | Q(main=job.main_id or 0)
        form.fields["others"].queryset = Job.objects.filter(may_share).exclude(state__in=Job.OFF)
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        estimating.in_state(self.record, Job.State.APPLIED)
        jobs, meters = list({self.record, *data["others"]}), data["meters"] or []
        if meters and len(jobs) > 1:
            raise Problem(gettext_noop("Give other applicants or further meters, not both."))
        if data["lots"]:
            rule = estimating.rule_of(self.record)
            check_estate(
                data["lots"], data["built"] or 0, len(meters) + 1, rule, special=data["special"]
            )
        estimating.share_main(jobs, data["cost"], data["salvage"] or 0, meters)


class TimingForm(forms.Form):
    timing = forms.ChoiceField(label=_("when it is paid for"), choices=TIMINGS)


class SendEstimate(JobAction):
    title = _("Send the estimate")
    form_class = TimingForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.send_estimate(self.record, data["timing"], on)


class Revise(JobAction):
    title = _("Revise the estimate")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.revise(self.record, on)


class Order(JobAction):
    title = _("Record the order")
    form_class = AmountForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.order(self.record, data["amount"], on)

    def get_initial(self) -> dict[str, Any]:
        return {"amount": self.record.total}


class EndForm(NoteForm):
    state = forms.ChoiceField(
        label=_("status"),
        choices=[(each.value, each.label) for each in (Job.State.REFUSED, Job.State.WITHDRAWN)],
    )


class End(JobAction):
    title = _("Refuse or call off the works")
    intro = _("The customer sees this.")
    form_class = EndForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.end(self.record, data["state"], on, why)


class Start(JobAction):
    title = _("Start the works")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.start(self.record, on)


class TightnessForm(NoteForm):
    passed = forms.BooleanField(label=_("Passed the tightness test"), required=False)


class RecordTightness(JobAction):
    title = _("Record the tightness test")
    form_class = TightnessForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.record_test(self.record, on, why, passed=data["passed"])


class HandOver(JobAction):
    title = _("Hand over the works")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.hand_over(self.record, on)


class SettlementForm(NoteForm):
    kind = _kind_field(JobLine.Kind.SETTLEMENT, JobLine.Kind.INTEREST)
    amount = CellField(
        cells.whole(-(10**10), 10**10),
        label=_("price before tax"),
        help_text=_("Negative when it cost less."),
    )


class Settle(JobAction):
    title = _("Settle a difference")
    form_class = SettlementForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.settle(self.record, data["kind"], data["amount"], on, why)


class TakeMoney(JobAction):
    title = _("Record a payment")
    permission = "billing.add_payment"
    form_class = ReceivedForm
    sign = 1

    def get_initial(self) -> dict[str, Any]:
        return {"amount": abs(self.record.owed)}

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        carrying_out.take_money(self.record, self.sign * data["amount"], data["date"], why.user_id)


class PayBack(TwoPersonAction, TakeMoney):
    title = _("Record money paid back")
    permission = "billing.add_refund"
    sign = -1


class Paper(StaffView):
    title = _("Open it as a PDF")
    permission = "safety.view_job"
    model = Job

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return pdf_download(self.record.number, job_pdf(self.record, timezone.localdate()))
