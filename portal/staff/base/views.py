"""What every staff page checks: the right, the retailer and the password. It notes who looked."""

from functools import cached_property
from typing import Any

from django.contrib.auth.mixins import PermissionRequiredMixin
from django.db.models import Model
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views import View
from django_stubs_ext import StrOrPromise

from core.narrowing import Records
from portal.logins.sessions import ask_for_password, gave_password_lately
from portal.oversight.scope import within
from portal.oversight.trail import record_look


class StaffView(PermissionRequiredMixin, View):
    title: StrOrPromise = ""
    permission = ""
    # For the trail, where the title does not say what was opened.
    sought = ""
    # What the number in the address is the key of.
    model: type[Model]
    # A page without a record is only for staff of every retailer, unless it narrows its own work.
    keeps_to_retailers = False
    # For what exports data or changes bank details.
    asks_for_password = False

    @property
    def is_shared(self) -> bool:
        return not (self.kwargs or self.keeps_to_retailers)

    def has_permission(self) -> bool:
        return super().has_permission() and (self.user.retailer_ids is None or not self.is_shared)

    def is_open(self) -> bool:
        """The user may do it, and to this record."""
        try:
            return (
                self.user.is_staff
                and self.has_permission()
                and bool(self.record or not self.kwargs)
            )
        except Http404:
            return False

    def needs_password(self) -> bool:
        return self.asks_for_password

    def dispatch(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponseBase:
        if self.has_permission() and self.needs_password() and not gave_password_lately(request):
            return ask_for_password(request)
        response = super().dispatch(request, *args, **options)
        is_file = response.has_header("Content-Disposition")
        if is_file:
            record_look(request, self.title, self.record, self.sought)
        elif request.method == "GET" and response.status_code == 200 and self.record:
            record_look(request, self.record._meta.verbose_name, self.record)
        return response

    def get_permission_required(self) -> list[str]:
        return [self.permission]

    @cached_property
    def record(self) -> Any:
        if "pk" not in self.kwargs:
            return None
        return get_object_or_404(self.own(self.model._default_manager.all()), pk=self.kwargs["pk"])

    def own(self, records: Records) -> Records:
        return within(records, self.user)

    @property
    def user(self) -> Any:
        return self.request.user

    @property
    def user_id(self) -> int:
        assert self.request.user.pk
        return int(self.request.user.pk)
