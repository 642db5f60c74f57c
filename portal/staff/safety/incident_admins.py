"""The lists of leaks, outages, gas quality and works."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.editions import stored_catalogue
from core import wording
from portal.staff.admins.base import AddingAdmin, ContractRecordAdmin, ReadOnlyAdmin, column
from portal.staff.admins.listings import Listing
from portal.staff.admins.payments import LISTING
from portal.staff.links import Link, task, tasks_on
from safety.incidents.models import LeakReport, Outage
from safety.quality.judging import judge
from safety.quality.models import GasSample
from safety.works.estimating import open_to_contractors
from safety.works.models import Job, UnitPrice
from safety.works.papers import figures


@admin.register(LeakReport)
class LeakReportAdmin(AddingAdmin):
    list_display = ("received_at", "address", "report", "arrived_at", "safe_at")
    list_filter = (("safe_at", admin.EmptyFieldListFilter),)
    fields = (
        "retailer",
        "received_at",
        "address",
        "caller",
        "report",
        "contract",
        "dispatched_at",
        "arrived_at",
        "safe_at",
        "response",
    )
    autocomplete_fields = ("contract",)
    ordering = ("-received_at",)


@admin.register(Outage)
class OutageAdmin(ReadOnlyAdmin):
    list_display = ("description", "retailer", "date", "state")
    fields = (*list_display, "expected", "interruption")
    ordering = ("-date",)

    def list_links(self) -> list[Link]:
        return [task("announce_outage")]

    def record_links(self, record: Outage) -> list[Link]:
        is_planned = record.state == Outage.State.PLANNED
        return tasks_on(
            record.pk,
            begin_outage=is_planned,
            call_off_outage=is_planned,
            restore_supply=record.state == Outage.State.OFF,
        )


@admin.register(GasSample)
class GasSampleAdmin(ReadOnlyAdmin):
    list_display = fields = ("when", "area", "mean_heat", "passed")
    change_form_outer_after_template = LISTING

    when = column("month", _("month"), wording.year_month)
    area = column("plan", _("plan"), lambda code: stored_catalogue().plan(code).name)

    @admin.display(description=_("Meets the standard"), boolean=True)
    def passed(self, sample: GasSample) -> bool:
        return all(test.passed for test in judge(sample, stored_catalogue()))

    def list_links(self) -> list[Link]:
        return [task("enter_sample")]

    def record_context(self, request: HttpRequest, record: GasSample) -> dict[str, Any]:
        rows = [
            ("✓" if passed else "✕", *test) for *test, passed in judge(record, stored_catalogue())
        ]
        return {"listings": [Listing(gettext("Checks"), rows)]}


@admin.register(UnitPrice)
class UnitPriceAdmin(AddingAdmin):
    list_display = fields = ("name", "retailer", "unit", "yen", "material_yen")


_STEPS: dict[str, str] = {
    Job.State.APPLIED: (
        "size_meter add_priced add_amount share_main remove_line send_estimate end_works"
    ),
    Job.State.ESTIMATED: "order_works revise_estimate end_works",
    Job.State.ORDERED: "start_works revise_estimate end_works",
    Job.State.STARTED: "record_tightness",
    Job.State.TESTED: "hand_over record_tightness",
    Job.State.HANDED_OVER: "settle_works",
}


@admin.register(Job)
class JobAdmin(ContractRecordAdmin):
    list_display = ("number", "name", "address", "work", "state", "applied_date")
    list_filter = ("state", "retailer")
    fields = (
        *list_display,
        "contract_link",
        "phone",
        "email",
        "description",
        "meter_size",
        "contractors",
        "timing",
        "tested_date",
        "handover_date",
        "note",
    )
    change_form_outer_after_template = LISTING

    number = column("number", _("Request number"))

    @admin.display(description=_("An approved contractor may do it"), boolean=True)
    def contractors(self, job: Job) -> bool:
        return open_to_contractors(job)

    def list_links(self) -> list[Link]:
        return [task("enter_works")]

    def record_links(self, record: Job) -> list[Link]:
        steps = dict.fromkeys(_STEPS.get(record.state, "").split(), True)
        money = {
            "pay_for_works": record.is_priced and record.owed > 0,
            "pay_back_works": record.owed < 0,
        }
        return tasks_on(record.pk, **steps, **money, works_paper=record.is_priced)

    def record_context(self, request: HttpRequest, record: Job) -> dict[str, Any]:
        payments = [[each] for each in record.payments.all()]
        return {
            "listings": [
                Listing(gettext("Breakdown"), figures(record)),
                Listing(gettext("payments"), payments),
            ]
        }
