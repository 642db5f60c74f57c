"""Roles, with their permissions in words. Django stores its own names for them in English."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin
from django.contrib.auth.models import Group, Permission
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from portal.logins.roles import all_codenames
from portal.oversight.rights import record_rights, rights_of
from portal.staff.base.lists import GuardedAdmin

_VERBS = {"view": _("See"), "add": _("Add"), "change": _("Change"), "delete": _("Delete")}
_TASKS = {
    "read_meters": _("Meter reading"),
    "do_visits": _("Today's visits"),
    "add_claimcode": _("Issue a registration code"),
    "add_opening": _("Upload opening balances"),
    "add_reissue": _("Reissue slips"),
    "add_dutyrecord": _("Upload past duties"),
    "change_site": _("Describe sites"),
    "lift_pause": _("Lift the pause"),
    "view_photo": _("See photographs"),
}

admin.site.unregister(Group)


def _in_words(permission: Permission) -> str:
    code = permission.codename
    return str(_TASKS.get(code) or f"{permission.content_type.name}：{_VERBS[code.split('_')[0]]}")


class RoleForm(forms.ModelForm[Group]):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields.get("permissions")
        if field:
            # The rest guard nothing.
            field.queryset = field.queryset.filter(codename__in=all_codenames())
            field.label_from_instance = _in_words


@admin.register(Group)
class RoleAdmin(GroupAdmin, GuardedAdmin):
    asks_for_password = True
    form = RoleForm

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Whoever can change a role can give themselves any permission.
        return request.user.is_superuser

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["name", "permissions" if request.user.is_superuser else "granted"]

    @admin.display(description=_("permissions"))
    def granted(self, role: Group) -> str:
        return "、".join(map(_in_words, role.permissions.select_related("content_type")))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.rights_before = rights_of(obj)
        super().save_model(request, obj, form, change)

    def save_related(self, request: HttpRequest, form: Any, *args: Any) -> None:
        super().save_related(request, form, *args)
        record_rights(request, form.instance, form.rights_before, rights_of(form.instance))

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        for role in queryset:
            record_rights(request, role, rights_of(role), {})
        return super().log_deletions(request, queryset)
