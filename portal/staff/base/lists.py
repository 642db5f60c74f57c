"""What the admin would otherwise take on trust from an address or a form."""

from typing import Any

from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import BadRequest, PermissionDenied, ValidationError
from django.http import HttpRequest
from unfold.admin import ModelAdmin
from unfold.views import ChangeList

from portal.logins.sessions import ask_for_password, gave_password_lately


class ShownFiltersOnly(ChangeList):
    """Django would take any column from the address, so a hidden one could be guessed."""

    def get_filters(self, request: HttpRequest) -> Any:
        filters = super().get_filters(request)
        _specs, _has_filters, taken_by_no_filter, *_rest = filters
        if taken_by_no_filter:
            raise IncorrectLookupParameters
        return filters


class GuardedAdmin(ModelAdmin):
    # For what gives rights.
    asks_for_password = False

    def get_changelist(self, request: HttpRequest, **options: Any) -> Any:
        return ShownFiltersOnly

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        """Refused first, so that the answer does not tell which records exist."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        # Django checks a `_to_field` in the address only if it is not empty.
        return super().get_object(request, object_id, from_field or None)

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        may_change = self.asks_for_password and self.has_change_permission(request)
        if may_change and not gave_password_lately(request):
            return ask_for_password(request)
        return super().changeform_view(request, *args, **options)

    def response_action(self, request: HttpRequest, queryset: Any) -> Any:
        try:
            for key in request.POST.getlist(ACTION_CHECKBOX_NAME):
                self.opts.pk.clean(key, None)
        except ValidationError as error:
            raise BadRequest from error
        return super().response_action(request, queryset)
