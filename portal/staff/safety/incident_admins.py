"""The lists of leaks, outages, gas quality and works."""

from typing import Any

from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.editions import stored_catalogue
from contracts.models import Contract
from core import wording
from portal.staff.base.admins import (
    LISTING,
    AddingAdmin,
    ContractRecordAdmin,
    ReadOnlyAdmin,
    column,
    link_to,
)
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.base.listings import Listing
from safety.incidents.models import LeakReport, Outage
from safety.incidents.notices import notices_of
from safety.incidents.outages import to_follow_up
from safety.quality.judging import judge, mean_heat
from safety.quality.models import GasSample
from safety.works.estimating import follow_prices, open_to_contractors, share_now
from safety.works.models import Job, UnitPrice
from safety.works.papers import figures, has_papers
from safety.works.waiting import overpaid

MOST_LISTED = 200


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


class ToFollowUp(admin.SimpleListFilter):
    title = _("work")
    parameter_name = "due"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("1", _("Outages that are due or under way"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Outage]) -> QuerySet[Outage]:
        return queryset.filter(to_follow_up(timezone.localdate())) if self.value() else queryset


@admin.register(Outage)
class OutageAdmin(ReadOnlyAdmin):
    list_display = ("description", "retailer", "date", "state")
    list_filter = (ToFollowUp,)
    fields = (*list_display, "kind", "expected", "reached", "interruption")
    ordering = ("-date",)
    change_form_outer_after_template = LISTING

    reached = column("area", _("Contracts reached"), lambda area: area.contracts().count())

    def record_context(self, request: HttpRequest, record: Outage) -> dict[str, Any]:
        """So that those whose letter would come too late can be telephoned."""
        waiting = notices_of(record).filter(sent_date=None, message=None)
        untold = Contract.objects.filter(pk__in=waiting.values("contract")).order_by("pk")
        rows = [
            (link_to(each), each.premises.address, each.customer.phone)
            for each in untold.select_related("customer", "premises")[:MOST_LISTED]
        ]
        return {"listings": [Listing(gettext("Their letter is not posted yet"), rows)]}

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
    shows_people = False
    list_display = fields = ("when", "area", "mean", "passed")
    change_form_outer_after_template = LISTING

    when = column("month", _("month"), wording.year_month)
    area = column("plan", _("plan"), lambda code: stored_catalogue().plan(code).name)

    @admin.display(description=_("mean heat, MJ"))
    def mean(self, sample: GasSample) -> str:
        return wording.number(mean_heat(sample))

    @admin.display(description=_("Meets the standard"), boolean=True)
    def passed(self, sample: GasSample) -> bool:
        return all(test.passed for test in judge(sample, stored_catalogue()))

    def list_links(self) -> list[Link]:
        return [task("enter_sample")]

    def record_links(self, record: GasSample) -> list[Link]:
        warn = task("announce_outage", retailer=record.retailer_id, kind=Outage.Kind.QUALITY.value)
        return [] if self.passed(record) else [warn]

    def record_context(self, request: HttpRequest, record: GasSample) -> dict[str, Any]:
        rows = [
            ("✓" if passed else "✕", *test) for *test, passed in judge(record, stored_catalogue())
        ]
        return {"listings": [Listing(gettext("Checks"), rows)]}


@admin.register(UnitPrice)
class UnitPriceAdmin(AddingAdmin):
    shows_people = False
    list_display = fields = ("name", "retailer", "unit", "yen", "material_yen")

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        follow_prices(price=obj)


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


class Waiting(admin.SimpleListFilter):
    title = _("work")
    parameter_name = "waiting"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("refund", _("Works money to pay back"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(pk__in=overpaid().values("pk")) if self.value() else queryset


@admin.register(Job)
class JobAdmin(ContractRecordAdmin):
    list_display = ("number", "name", "address", "work", "state", "applied_date")
    list_filter = (Waiting, "state", "retailer")
    fields = (
        *list_display,
        "contract_link",
        "phone",
        "email",
        "post_address",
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
        return tasks_on(record.pk, **steps, **money, works_paper=has_papers(record))

    def record_context(self, request: HttpRequest, record: Job) -> dict[str, Any]:
        payments = [[each] for each in record.payments.all()]
        rows = figures(record)
        if (share := share_now(record)) is not None:
            rows.append(
                (gettext("The contribution by today's meters, to settle"), wording.yen(share))
            )
        return {
            "listings": [
                Listing(gettext("Breakdown"), rows),
                Listing(gettext("payments"), payments),
            ]
        }
