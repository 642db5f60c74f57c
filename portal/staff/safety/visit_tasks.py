"""Time slots and visits."""

from datetime import date, time
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.collections import decisions
from billing.notices.giving import give_notices
from billing.receivables.cases import Case
from contracts.models import Contract, District, Retailer
from core.added_holidays import bank_calendar
from core.calendar import DAY
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.forms.fields import day_field
from portal.forms.safety import BookingForm
from portal.logins.models import User
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action
from portal.staff.base.views import StaffView
from safety.visits import booking
from safety.visits.models import Attempt, Photo, Purpose, Visit
from safety.visits.words import invitation

_HOURS = {
    "9-12": (time(9), time(12)),
    "13-15": (time(13), time(15)),
    "15-17": (time(15), time(17)),
    "17-19": (time(17), time(19)),
}
# The others come from a request or an order.
_BY_HAND = (
    Purpose.READING,
    Purpose.EXCHANGE,
    Purpose.SURVEY,
    Purpose.INSPECTION,
    Purpose.WORKS,
    Purpose.MISUSE,
    Purpose.SAFETY,
)
MOST_DAYS = 92


def worker_field(**options: Any) -> forms.Field:
    workers = User.objects.filter(is_active=True, groups__permissions__codename="do_visits")
    return forms.ModelChoiceField(workers.distinct(), label=_("field worker"), **options)


def _check_works_for(worker: User | None, retailer_id: int) -> None:
    """Otherwise the visit would be on nobody's list."""
    if worker and worker.retailer_ids is not None and retailer_id not in worker.retailer_ids:
        raise Problem(gettext_noop("That worker does not work for this retailer."))


class SlotsForm(forms.Form):
    retailer = forms.ModelChoiceField(Retailer.objects.all(), label=_("retailer"))
    district = forms.ModelChoiceField(
        District.objects.select_related("retailer"), label=_("reading district"), required=False
    )
    first = day_field(label=_("first day"))
    last = day_field(label=_("last day"))
    closed_days = forms.BooleanField(label=_("Include weekends and holidays"), required=False)
    hours = forms.MultipleChoiceField(
        label=_("Hours"),
        choices=[(code, f"{a:%H:%M}～{b:%H:%M}") for code, (a, b) in _HOURS.items()],
        widget=forms.CheckboxSelectMultiple,
    )
    capacity = forms.IntegerField(label=_("visits that fit"), min_value=1, max_value=1000)
    worker = worker_field(required=False)


class OpenSlots(Action):
    title = _("Open time slots")
    keeps_to_retailers = True
    permission = "safety.add_slot"
    form_class = SlotsForm
    list_name = "safety_slot_changelist"

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        first, count = data["first"], (data["last"] - data["first"]).days + 1
        if not 0 < count <= MOST_DAYS:
            raise Problem(gettext_noop("Choose from 1 to %(most)s days."), most=MOST_DAYS)
        if data["district"] and data["district"].retailer != data["retailer"]:
            raise Problem(gettext_noop("That district belongs to another retailer."))
        _check_works_for(data["worker"], data["retailer"].pk)
        days, calendar = (first + DAY * n for n in range(count)), bank_calendar()
        booking.open_slots(
            (day for day in days if data["closed_days"] or calendar.is_open(day)),
            [_HOURS[code] for code in data["hours"]],
            **{name: data[name] for name in ("retailer", "district", "capacity", "worker")},
        )


class ArrangeForm(NoteForm):
    purpose = forms.ChoiceField(
        label=_("purpose"), choices=[(each.value, each.label) for each in _BY_HAND]
    )
    first = day_field(label=_("not before"), initial=timezone.localdate)
    due = day_field(label=_("due by"))


class ArrangeVisit(Action):
    title = _("Arrange a visit")
    permission = "safety.add_visit"
    model = Contract
    form_class = ArrangeForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> Visit:
        visit = booking.arrange(
            self.record, data["purpose"], data["first"], data["due"], note=why.reason, asked_date=on
        )
        if visit.purpose != Purpose.MISUSE:
            give_notices([invitation(visit)], on)
        return visit


class VisitAction(Action):
    permission = "safety.change_visit"
    model = Visit


class AssignForm(forms.Form):
    worker = worker_field()
    day = day_field(
        label=_("day of the visit"),
        required=False,
        help_text=_("Empty to keep the day that is set."),
    )


class Assign(VisitAction):
    title = _("Assign the visit")
    form_class = AssignForm

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        _check_works_for(data["worker"], self.record.contract.customer.retailer_id)
        booking.assign(self.record, data["worker"].pk, data["day"])


class Book(VisitAction):
    title = _("Book a time for the customer")

    def get_form(self, form_class: Any = None) -> BookingForm:
        return BookingForm(self.record, timezone.localdate(), self.request.POST or None)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        booking.book(self.record, data["slot"], on)


class Cancel(VisitAction):
    title = _("Call off the visit")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        visit = booking.still_open(self.record)
        if visit.case_id:
            raise Problem(gettext_noop("This visit carries out an order. Withdraw that instead."))
        booking.cancel(Visit.objects.filter(pk=visit.pk), on)


class ActOnRefusal(VisitAction):
    title = _("Begin the steps to a stop")
    intro = _("The reason is printed on both notices.")
    permission = "billing.change_case"

    def act(self, data: dict[str, Any], on: date, why: Why) -> Case:
        if not self.record.attempts.filter(outcome=Attempt.Outcome.REFUSED).exists():
            raise Problem(gettext_noop("No refusal without good reason is on record."))
        return decisions.open_case(self.record.contract, Case.Ground.OBSTRUCTION, None, on, why)


class ShowPhoto(StaffView):
    title = _("Photo")
    permission = "safety.view_photo"
    model = Photo

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return HttpResponse(bytes(self.record.content), content_type="image/jpeg")
