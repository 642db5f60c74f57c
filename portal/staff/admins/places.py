"""Premises, meters, districts and retailers."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models import District, Meter, Premises, Retailer
from portal.staff.admins.base import (
    StaffAdmin,
)
from portal.staff.links import Link, task


@admin.register(Premises)
class PremisesAdmin(StaffAdmin):
    list_display = ("supply_point", "address")
    readonly_fields = ("supply_point",)
    fields = ("supply_point", "postcode", "address", "last_survey_date")
    contact_fields = ("postcode", "address")


@admin.register(Meter)
class MeterAdmin(StaffAdmin):
    list_display = ("serial", "premises")
    readonly_fields = ("premises", "pressure")
    fields = ("premises", "serial", "digits", "expiry_month", "pressure")
    contact_fields = ("serial",)

    def record_links(self, record: Meter) -> list[Link]:
        return [task("correct_pressure", record.pk)]


@admin.register(District)
class DistrictAdmin(StaffAdmin):
    shows_people = False
    list_display = fields = ("name", "retailer", "base_day")
    list_filter = ("retailer",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("contracts.add_district")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("retailer",) if obj else ()


@admin.register(Retailer)
class RetailerAdmin(StaffAdmin):
    shows_people = False
    list_display = ("name", "registration_number", "phone")
    fields = (
        "name",
        "registration_number",
        "postcode",
        "address",
        "phone",
        "hours",
        "licence_number",
        "paper_fee",
        "reading_fee",
    )
    contact_fields = ("name", "postcode", "address", "phone", "hours", "licence_number")

    def record_links(self, record: Retailer) -> list[Link]:
        stores = reverse("admin:billing_storesettings_changelist")
        title = str(_("convenience-store settings"))
        return [
            task("bank_settings", record.pk),
            task("add_bank", record.pk),
            task("store_settings", record.pk),
            Link(title, stores, "billing.view_storesettings"),
        ]
