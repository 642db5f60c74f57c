"""What staff do about a time-of-use contract."""

from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.compensation import Compensation
from billing.books.open_items import OpenItem
from billing.facts.contract_years import ContractYear
from billing.facts.tariffs import stored_tariffs
from billing.rating.commitment import MONTHS, Commitment
from billing.runs.course import course_of
from billing.time_of_use import compensation, years
from billing.time_of_use.columns import volume
from billing.time_of_use.conditions import condition_rows
from billing.time_of_use.costing import compare_classes
from contracts.editions import stored_catalogue
from contracts.models import Contract
from contracts.terms.plans import TimeOfUsePlan
from core import wording
from core.db import lock
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables import cells
from core.text import fold
from portal.forms.fields import CellField, day_field, month_field, past_day_field
from portal.staff.base.forms import AmountForm, NoteForm, ReasonForm, plan_choices
from portal.staff.base.listings import Listing
from portal.staff.base.tasks import Action, BillingTask, fingerprint

_MONTH_HELP = _("A billing month: from the day after a regular reading to the next one.")


def _classes() -> list[tuple[str, str]]:
    catalogue = stored_catalogue()
    return [
        (code, name)
        for code, name in plan_choices()
        if isinstance(catalogue.plan(code), TimeOfUsePlan)
    ]


def _twelve(text: str) -> tuple[int, ...]:
    volumes = tuple(map(volume, fold(text).split()))
    if len(volumes) != MONTHS or not any(volumes):
        raise Problem(
            gettext_noop("Give twelve volumes, from the first month on, with spaces between.")
        )
    return volumes


class YearForm(NoteForm):
    plan = forms.ChoiceField(label=_("plan"), choices=_classes)
    first_month = month_field(label=_("First month"), help_text=_MONTH_HELP)
    monthly = CellField(
        _twelve,
        label=_("Planned use by month, m³"),
        help_text=_("Give twelve volumes, from the first month on, with spaces between."),
    )
    max_hourly = CellField(volume, label=_("contracted hourly maximum"))
    day_volume = CellField(volume, label=_("contracted daytime volume"))
    take_or_pay = CellField(volume, label=_("take-or-pay volume"))
    curtails = forms.BooleanField(label=_("The customer will cut their use first in an emergency"))
    ground = forms.ChoiceField(
        label=_("Ground, for a change in mid-term"),
        choices=[("", "—"), *ContractYear.Ground.choices],
        required=False,
    )


def plan_listings(year: ContractYear) -> list[Listing]:
    if not year.monthly:
        return []
    rule = years.time_of_use(year.plan, year.first_month)[1]
    headings = "", gettext("Contracted"), gettext("At least"), gettext("Margin")
    night = [(gettext("contracted night volume"), wording.number(year.night_volume), "", "")]
    listings = [
        Listing(gettext("Conditions"), [*condition_rows(year.agreed, rule), *night], headings)
    ]
    with suppress(Problem):
        costs = [(name, wording.yen(yen)) for name, yen in compare_classes(stored_tariffs(), year)]
        listings.append(Listing(gettext("A year of the contracted volumes on each plan"), costs))
    return listings


class AgreeYear(Action):
    title = _("Agree a time-of-use year")
    permission = "billing.add_contractyear"
    model = Contract
    form_class = YearForm
    button = _("Continue")

    def get_initial(self) -> dict[str, Any]:
        year = self.record.years.last()
        return {**vars(year), "monthly": " ".join(map(str, year.monthly))} if year else {}

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        data = form.cleaned_data
        if self.request.POST.get("seen") == (seen := fingerprint(data)):
            return super().carry_out(form, why)
        agreed, rule = _agreed(data), years.time_of_use(data["plan"], data["first_month"])[1]
        draft = years.new_year(self.record.pk, data["plan"], agreed, agreed.night_volume(rule))
        overdue = OpenItem.objects.filter(
            contract__customer=self.record.customer_id, due_date__lt=timezone.localdate()
        )
        arrears = Listing(
            gettext("Arrears on other contracts"),
            [(each.contract, wording.yen(each.amount)) for each in overdue],
        )
        listings = [*plan_listings(draft), arrears]
        # The margins are shown even with a refusal, since they say what would qualify.
        outcome = {"seen": seen} if self.rehearse(form, why) else {"is_refused": True}
        return self.render_to_response(
            self.get_context_data(form=form, listings=listings, **outcome)
        )

    def act(self, data: dict[str, Any], on: date, why: Why) -> ContractYear:
        year = years.agree(self.record, data["plan"], _agreed(data), data["ground"], on, why)
        compensation.propose_for(self.record, on)
        return year


def _agreed(data: dict[str, Any]) -> Commitment:
    return Commitment._make(data[name] for name in Commitment._fields)


class EndForm(NoteForm):
    month = month_field(label=_("Last month"), help_text=_MONTH_HELP)
    ground = forms.ChoiceField(label=_("ground"), choices=ContractYear.Ground.choices)


class EndYear(Action):
    title = _("End it, or stop its renewal")
    intro = _("Unless the contract itself ends, gas goes on, on the ordinary plan.")
    permission = "billing.add_contractyear"
    model = ContractYear
    form_class = EndForm

    def get_initial(self) -> dict[str, Any]:
        course = course_of(self.record.contract_id, timezone.localdate())
        year = course.year_in(self.record.first_month)
        return {"month": year.last_month, "ground": year.last_ground}

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        years.end(self.record, data["month"], data["ground"], on, why)
        compensation.propose_for(self.record.contract, on)


class CurtailmentForm(ReasonForm):
    day = past_day_field(label=_("date"))
    hours = forms.DecimalField(
        label=_("Hours curtailed"),
        min_value=0,
        max_value=24,
        decimal_places=2,
        help_text=_("0 withdraws that day's entry."),
    )
    volume = forms.DecimalField(
        label=_("Mean cut, m³ an hour"), min_value=0, max_digits=12, decimal_places=3
    )


class RecordCurtailment(BillingTask):
    title = _("Record an emergency curtailment")
    permission = "billing.add_contractyear"
    model = Contract
    form_class = CurtailmentForm

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        return years.record_curtailment(
            self.record, data["day"], data["hours"], data["volume"], why
        )


class SpanForm(NoteForm):
    first = day_field(label=_("first day"))
    last = day_field(label=_("last day"))


class WithdrawLoad(Action):
    title = _("Withdraw wrong load data")
    intro = _(
        "The hours of these days go, and the totals of months that begin in them. Then import"
        " the right ones."
    )
    permission = "billing.add_contractyear"
    model = Contract
    form_class = SpanForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        lock("load data")
        days = data["first"], data["last"]
        self.record.hourly_days.filter(date__range=days).delete()
        self.record.logger_months.filter(month__range=days).delete()


class DecisionForm(NoteForm):
    amount = CellField(
        cells.whole(0, 10**12),
        label=_("Amount (yen)"),
        help_text=_("Lower it if you see fit. 0 waives it."),
    )


class Decide(Action):
    title = _("Confirm, lower or waive it")
    intro = _("The customer sees this.")
    permission = "billing.change_compensation"
    model = Compensation
    form_class: type[NoteForm] = DecisionForm

    def get_initial(self) -> dict[str, Any]:
        return {"amount": abs(self.record.proposed)}

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        compensation.decide(self.record, data["amount"], on, why)


class GiveBack(Decide):
    title = _("Give some of it back")
    form_class = AmountForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        compensation.give_back(self.record, data["amount"], on, why)
