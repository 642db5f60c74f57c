"""What the admins share."""

import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any

import pghistory
from django import forms
from django.contrib import admin
from django.contrib.admin.utils import get_fields_from_path
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from unfold.widgets import UnfoldAdminTextInputWidget

from contracts.search import find_contracts
from core import wording
from portal.forms.contact_fields import keep_stored, record_field
from portal.oversight.scope import within
from portal.oversight.trail import record_deed, record_look
from portal.staff.base.choices import OwnChoices
from portal.staff.base.links import Link, allowed
from portal.staff.base.lists import GuardedAdmin

LISTING = "staff/_listing.html"


class ChangeReasonForm(forms.ModelForm[Any]):
    change_reason = forms.CharField(
        label=_("Reason for the change"), max_length=200, widget=UnfoldAdminTextInputWidget
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        keep_stored(self, self.instance)

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        # A form passes over any constraint that involves one of its read-only fields.
        if not self.errors:
            try:
                self.instance.validate_constraints()
            except forms.ValidationError as error:
                self.add_error(None, error.messages)


class StaffAdmin(GuardedAdmin):
    """Nothing is added or deleted here unless a subclass says so, and a change needs its reason."""

    show_full_result_count = False
    list_per_page = 50
    # Whether the trail records who looks at it.
    shows_people = True
    # Those that letters carry, which are read as a customer's own form would read them.
    contact_fields: tuple[str, ...] = ()
    list_before_template = change_form_outer_before_template = "staff/_links.html"

    def list_links(self) -> list[Link]:
        return []

    def record_links(self, record: Any) -> list[Link]:
        return []

    def list_context(self, request: HttpRequest | None = None) -> dict[str, Any]:
        return {}

    def record_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        return {}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        links = allowed(request, self.list_links())
        return super().changelist_view(request, {"links": links, **self.list_context(request)})

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        records: QuerySet[Any] = super().get_queryset(request)
        return within(records, request.user)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A search box looks up the key that the address gives it, unchecked."""
        given = super().get_changeform_initial_data(request)
        return {
            name: value
            for name, value in given.items()
            if name not in self.autocomplete_fields or re.fullmatch("[0-9]{1,18}", str(value))
        }

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        def is_relation(each: object) -> bool:
            return isinstance(each, str) and get_fields_from_path(self.model, each)[-1].is_relation

        return [(each, OwnChoices) if is_relation(each) else each for each in self.list_filter]

    def get_paginator(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        """Every list and every box that suggests records comes through here."""
        if self.shows_people:
            sought = request.GET.get("q") or request.GET.get("term", "")
            record_look(request, self.opts.verbose_name_plural, sought=sought)
        return super().get_paginator(request, *args, **options)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        if record := options.get("obj"):
            if self.shows_people:
                record_look(request, self.opts.verbose_name, record)
            context["links"] = allowed(request, self.record_links(record))
            context.update(self.record_context(request, record))
        response: HttpResponse = super().render_change_form(request, context, *args, **options)
        return response

    def history_view(self, request: HttpRequest, object_id: str, *args: Any) -> Any:
        page = super().history_view(request, object_id, *args)
        if self.shows_people and page.status_code == 200:
            record_look(request, self.opts.verbose_name, page.context_data["object"])
        return page

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        changing = obj and self.has_change_permission(request, obj)
        return [*self.fields, *(["change_reason"] if changing else [])]

    def get_form(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        if obj and self.has_change_permission(request, obj):
            options["form"] = ChangeReasonForm
        return super().get_form(request, obj, **options)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **options)
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = within(field.queryset, request.user)
        return record_field(db_field.name, field) if db_field.name in self.contact_fields else field

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        with pghistory.context(reason=form.cleaned_data.get("change_reason", "")):
            if change:
                # Only what was edited, so that a run or an import in between is not undone.
                columns = {field.name for field in obj._meta.concrete_fields}
                obj.save(update_fields=columns.intersection(form.changed_data))
            else:
                obj.save()
            self.record_change(request, obj, form.cleaned_data.get("change_reason", ""))

    def record_change(self, request: HttpRequest, record: Model, reason: str) -> None:
        record_deed(request, record._meta.verbose_name, record, reason)

    def construct_change_message(self, request: HttpRequest, form: Any, *args: Any) -> Any:
        if reason := form.cleaned_data.get("change_reason"):
            labels = (
                str(form[name].label) for name in form.changed_data if name != "change_reason"
            )
            return f"{', '.join(labels)}: {reason}"
        return super().construct_change_message(request, form, *args)


class AddingAdmin(StaffAdmin):
    """Whoever may change these may add one."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return bool(self.has_change_permission(request))


class ReadOnlyAdmin(StaffAdmin):
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ContractRecordAdmin(ReadOnlyAdmin):
    """For records that belong to a contract, and are found by it."""

    search_fields = ("contract__premises__supply_point",)
    search_help_text = _("Name, kana, phone, address, meter, customer or supply point number")
    ordering: tuple[str, ...] = ("-pk",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        records: QuerySet[Any] = super().get_queryset(request)
        return records.select_related("contract__customer", "contract__premises")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if search_term:
            queryset = queryset.filter(contract__in=find_contracts(search_term))
        return queryset, False

    @admin.display(description=_("contract"))
    def contract_link(self, record: Any) -> str:
        return link_to(record.contract) if record.contract else "—"


def admin_url(record: Model) -> str:
    return reverse(f"admin:{record._meta.label_lower.replace('.', '_')}_change", args=[record.pk])


def link_to(record: Model) -> str:
    return format_html('<a class="text-primary-600" href="{}">{}</a>', admin_url(record), record)


def column(path: str, title: StrOrPromise, show: Callable[[Any], object] = str) -> Any:
    """A method for `list_display` or `fields` that shows one attribute."""
    get = attrgetter(path)

    @admin.display(description=title)
    def method(self: object, record: object) -> object:
        value = get(record)
        return "—" if value is None else show(value)

    return method


class MoneyAdmin(ContractRecordAdmin):
    change_form_outer_after_template = LISTING
    yen = column("amount", _("amount"), wording.yen)
