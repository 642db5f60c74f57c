"""The day's work, scheduled jobs, restores, and added holidays and postcodes."""

from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from core import pause
from core.models import Holiday, Pause, Postcode
from core.tables import cells
from portal.forms.fields import CellField
from portal.operations.models import DailyStep, FailedRecord, ScheduledJob
from portal.oversight.trail import record_deed
from portal.staff.base.admins import AddingAdmin, ReadOnlyAdmin, column, link_to
from portal.staff.base.links import Link, task


@admin.register(DailyStep)
class DailyStepAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = ("step", "state_now", "what_failed", "began_at", "seconds", "retry_at")
    fields = (*list_display, "business_date", "failed_tries", "succeeded_at", "alerted_at")
    list_filter = ("state",)
    ordering = ("position",)
    actions = ("retry",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[DailyStep]:
        counted: QuerySet[DailyStep] = (
            super().get_queryset(request).annotate(left_out=Count("failures")).order_by("position")
        )
        return counted

    @admin.display(description=_("work"))
    def step(self, step: DailyStep) -> str:
        return str(step)

    @admin.display(description=_("status"))
    def state_now(self, step: DailyStep) -> object:
        return _("Running") if step.is_running else step.get_state_display()

    @admin.display(description=_("cause"))
    def what_failed(self, step: Any) -> str:
        if not step.left_out:
            return str(step.cause or "—")
        return format_html(
            '{} <a class="text-primary-600" href="{}?step__name__exact={}">{}: {}</a>',
            step.cause,
            reverse("admin:portal_failedrecord_changelist"),
            step.name,
            FailedRecord._meta.verbose_name_plural,
            step.left_out,
        )

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("portal.change_dailystep")

    @admin.action(description=_("Try again now"), permissions=["retry"])
    def retry(self, request: HttpRequest, steps: QuerySet[DailyStep]) -> None:
        failed = DailyStep.objects.filter(pk__in=steps.values("pk"), state=DailyStep.State.FAILED)
        for step in failed:
            record_deed(request, _("Try again now"), step)
        message = _("Steps that a worker will now try again: %(count)s.")
        self.message_user(request, message % {"count": failed.update(retry_at=timezone.now())})


@admin.register(FailedRecord)
class FailedRecordAdmin(ReadOnlyAdmin):
    list_display = fields = ("work", "record", "why")
    list_filter = (("step", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("step",)
    ordering = ("pk",)

    work = column("step", _("work"))
    why = column("cause", _("cause"))

    @admin.display(description=_("record in question"))
    def record(self, failed: FailedRecord) -> str:
        model = apps.get_model(failed.label)
        record = model._default_manager.filter(pk=failed.record_id).first()
        if record and self.admin_site.is_registered(model):
            return link_to(record)
        contract = getattr(record, "contract", None)
        return link_to(contract) if contract else f"{model._meta.verbose_name} {failed.record_id}"


@admin.register(ScheduledJob)
class ScheduledJobAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = fields = ("name", "succeeded_at", "error", "alerted_at")


@admin.register(Pause)
class RestoreAdmin(ReadOnlyAdmin):
    list_display = fields = ("began_at", "backed_up_at", "lifted_at", "lifted_by", "note")

    def list_links(self) -> list[Link]:
        return [task("lift_pause")] if pause.is_paused() else []

    def record_links(self, record: Pause) -> list[Link]:
        return [] if record.lifted_at else [task("lift_pause")]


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
