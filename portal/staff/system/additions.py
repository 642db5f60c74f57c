"""Holidays and postcodes that are newer than the lists that ship with the program."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.money.bank_files import Batch
from core.models import Holiday
from core.reasons import Why
from core.tables import cells
from portal.forms.fields import CellField, day_field
from portal.staff.base.forms import NoteForm
from portal.staff.base.tasks import Action
from portal.workflows.holidays import add_holiday, remove_holiday


class HolidayForm(NoteForm):
    day = day_field(label=_("date"))
    name = CellField(cells.text(100), label=_("name of the holiday"))


class AddHoliday(Action):
    title = _("Add a holiday")
    intro = _(
        "For a new national or bank holiday. Dates that are set from now on avoid it."
        " Those on issued bills, open rounds and bank files stay as they are."
    )
    permission = "core.add_holiday"
    form_class = HolidayForm
    list_name = "core_holiday_changelist"

    def doubts(self, form: Any) -> Iterator[str]:
        yield from super().doubts(form)
        if Batch.objects.filter(status=Batch.Status.LIVE, date=form.cleaned_data["day"]).exists():
            yield gettext("A bank file is dated that day. Ask the bank when it will be run.")

    def act(self, data: dict[str, Any], on: date, why: Why) -> Holiday:
        return add_holiday(data["day"], data["name"], on)


class RemoveHoliday(Action):
    title = _("Remove the holiday")
    permission = "core.add_holiday"
    model = Holiday

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        remove_holiday(self.record, on)

    def get_success_url(self) -> str:
        return reverse("admin:core_holiday_changelist")
