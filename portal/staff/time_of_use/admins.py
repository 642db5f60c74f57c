"""The lists of time-of-use contracts."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.compensation import Compensation
from billing.documents.explanations import explain
from billing.facts.contract_years import ContractYear
from billing.facts.tariffs import stored_tariffs
from billing.time_of_use.assessment import Assessment
from contracts.editions import stored_catalogue
from core import wording
from core.problems import Problem
from core.wording import say
from portal.staff.base.admins import LISTING, ContractRecordAdmin, column, link_to
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.base.listings import Listing
from portal.staff.bills.documents import return_links
from portal.staff.time_of_use.tasks import plan_listings


def _load_listings(year: ContractYear) -> list[Listing]:
    try:
        assessment = Assessment(year, stored_tariffs(), timezone.localdate())
    except Problem as problem:
        return [Listing(gettext("To weigh"), [[say(problem)]])]
    headings = _("Month"), _("Contracted"), _("Usage"), _("Daytime"), _("Night"), _("Highest hour")
    rows = [
        (
            wording.year_month(each.month),
            *(
                "—" if m3 is None else wording.number(m3)
                for m3 in (
                    year.agreed.planned.get(each.month),
                    each.usage,
                    each.day,
                    each.night,
                    each.peak,
                )
            ),
        )
        for each in assessment.loads
    ]
    return [
        Listing(gettext("To weigh"), [[doubt] for doubt in assessment.doubts()]),
        Listing(gettext("By month"), rows, headings),
        Listing(
            gettext("Emergency curtailments"), [[each] for each in year.contract.curtailments.all()]
        ),
    ]


@admin.register(ContractYear)
class ContractYearAdmin(ContractRecordAdmin):
    list_display = ("months", "contract_link", "plan_name", "max_hourly", "why")
    readonly_fields = (*list_display, "day_volume", "night_volume", "take_or_pay")
    fields = (*readonly_fields, "main_pipe_yen", "main_pipe_date")
    change_form_outer_after_template = LISTING

    plan_name = column("plan", _("plan"), lambda code: stored_catalogue().plan(code).name)

    @admin.display(description=_("ground"))
    def why(self, year: ContractYear) -> str:
        if not year.months:
            return gettext("The contract ended before this year began")
        return str(dict(ContractYear.Ground.choices).get(year.last_ground, "—"))

    @admin.display(description=_("contract year"))
    def months(self, year: ContractYear) -> str:
        return str(year)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("billing.add_contractyear")

    def list_links(self) -> list[Link]:
        return [task("upload_hourly"), task("upload_logger")]

    def record_links(self, record: ContractYear) -> list[Link]:
        names = "agree_year", "curtailment", "withdraw_load"
        return [*(task(name, record.contract_id) for name in names), task("end_year", record.pk)]

    def record_context(self, request: HttpRequest, record: ContractYear) -> dict[str, Any]:
        charges = [
            (link_to(each), wording.yen(each.proposed)) for each in record.compensations.all()
        ]
        return {
            "listings": [
                Listing(gettext("compensation charges"), charges),
                *_load_listings(record),
                *plan_listings(record),
            ]
        }


@admin.register(Compensation)
class CompensationAdmin(ContractRecordAdmin):
    list_display = ("kind", "contract_link", "when", "proposal", "decision", "decided_date")
    list_filter = (("decided_date", admin.EmptyFieldListFilter), "kind")
    fields = (*list_display, "year", "decided_by", "reason")
    change_form_outer_after_template = LISTING

    when = column("month", _("month"), wording.year_month)
    proposal = column("proposed", _("proposed amount"), wording.yen)
    decision = column("amount", _("decided amount"), wording.yen)

    def record_links(self, record: Compensation) -> list[Link]:
        bill = record.addition.bill if record.addition else None
        return tasks_on(
            record.pk,
            decide_compensation=not record.decided_date,
            return_compensation=record.addition_id and record.amount,
        ) + (return_links(bill) if bill else [])

    def record_context(self, request: HttpRequest, record: Compensation) -> dict[str, Any]:
        lines = [
            (line.label, line.formula, line.result, line.clause)
            for line in map(explain, record.steps)
        ]
        return {"listings": [Listing(gettext("Calculation"), lines), *_load_listings(record.year)]}
