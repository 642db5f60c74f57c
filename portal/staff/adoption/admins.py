from datetime import date
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.advice.models import WhatIf
from billing.advice.what_if import BANDS
from billing.facts.fuels import fuel_name
from core import wording
from portal.staff.base.admins import ReadOnlyAdmin, column
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.base.listings import Listing
from portal.web.charts import bar_chart, monthly_chart


@admin.register(WhatIf)
class WhatIfAdmin(ReadOnlyAdmin):
    list_display = ("name", "created_by", "created_at", "finished_at")
    fields = (*list_display, "since", "prices", "problem")
    ordering = ("-pk",)
    change_form_outer_after_template = "staff/_what_if.html"

    since = column("first_month", _("First month"), wording.year_month)
    prices = column(
        "fuel_prices",
        _("fuel prices"),
        lambda prices: " / ".join(f"{fuel_name(f)} {yen}" for f, yen in prices.items()) or "—",
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[WhatIf]:
        return super().get_queryset(request).defer("file").select_related("created_by")

    def list_links(self) -> list[Link]:
        return [task("what_if")]

    def record_links(self, record: WhatIf) -> list[Link]:
        return tasks_on(record.pk, download_what_if=record.totals)

    def record_context(self, request: HttpRequest, record: WhatIf) -> dict[str, Any]:
        if not (totals := record.totals):
            return {}
        months = [
            (date.fromisoformat(key), yen, totals["draft"][key])
            for key, yen in sorted(totals["present"].items())
        ]
        bands = list(
            zip(
                [*(f"≤{band:+}%" for band in BANDS), f">{BANDS[-1]:+}%"],
                totals["bands"],
                strict=True,
            )
        )
        present, draft = sum(totals["present"].values()), sum(totals["draft"].values())
        rows = [
            (wording.year_month(month), wording.yen(old), wording.yen(new))
            for month, old, new in months
        ]
        return {
            "totals": totals | {"present": present, "draft": draft, "difference": draft - present},
            "revenue_chart": monthly_chart(
                [(month, old // 1000, new // 1000) for month, old, new in months]
            ),
            "bands_chart": bar_chart(
                [(label, None, count) for label, count in bands], least_slots=1
            ),
            "listings": [
                Listing(gettext("Revenue"), rows, ("", _("Until now"), _("In the trial"))),
                Listing(gettext("Contracts, by the change in their year's charges"), bands),
            ],
        }
