"""Holidays and postcodes that are newer than the lists that ship with the program."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from billing.books.money.bank_files import Batch
from core.models import Holiday, Postcode
from core.reasons import Why
from core.tables import cells
from portal.forms.fields import CellField, day_field
from portal.staff.base.admins import AddingAdmin, ReadOnlyAdmin
from portal.staff.base.forms import NoteForm
from portal.staff.base.links import Link, task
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


@admin.register(Holiday)
class HolidayAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = fields = ("date", "name", "created_at")

    def list_links(self) -> list[Link]:
        return [task("add_holiday")]

    def record_links(self, record: Holiday) -> list[Link]:
        return [task("remove_holiday", record.pk)]


@admin.register(Postcode)
class PostcodeAdmin(AddingAdmin):
    shows_people = False
    list_display = fields = search_fields = ("code", "address")

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **options)
        parse = cells.digits(7) if db_field.name == "code" else cells.text(db_field.max_length)
        words = {"label": field.label, "help_text": field.help_text}
        return CellField(parse, widget=UnfoldAdminTextInputWidget, **words)
