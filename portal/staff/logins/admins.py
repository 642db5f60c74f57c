from collections.abc import Iterator
from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.db.models import Model, Q, QuerySet
from django.db.models.functions import Now
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.logins.models import Token, User
from portal.oversight.rights import record_rights, rights_of
from portal.oversight.trail import record_deed
from portal.staff.base.admins import ReadOnlyAdmin, StaffAdmin
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.logins.inviting import ask_to_vouch, needs_the_admin


class Whose(admin.SimpleListFilter):
    """Staff, unless customers are asked for or searched for."""

    title = _("Whose logins")
    parameter_name = "whose"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("customers", _("Customers' logins"))]

    def choices(self, changelist: Any) -> Iterator[Any]:
        usual, *others = super().choices(changelist)
        yield from ({**usual, "display": _("Staff")}, *others)

    def queryset(self, request: HttpRequest, queryset: QuerySet[User]) -> QuerySet[User]:
        in_a_role = Q(pk__in=User.groups.through.objects.values("user"))
        staff = Q(is_staff=True) | Q(is_superuser=True) | in_a_role
        if self.value():
            return queryset.exclude(staff)
        return queryset if request.GET.keys() & {"q", "is_staff__exact"} else queryset.filter(staff)


@admin.register(User)
class UserAdmin(StaffAdmin):
    asks_for_password = True
    list_display = ("email", "name", "roles", "is_active", "last_login")
    list_filter = (Whose, "is_staff", "groups")
    search_fields, ordering = ("email", "name"), ("email",)
    fields = (
        "email",
        "name",
        "is_active",
        "is_staff",
        "is_superuser",
        "groups",
        "retailers",
    )
    filter_horizontal = ("groups", "retailers")

    @admin.display(description=_("Roles"))
    def roles(self, login: User) -> str:
        names = [each.name for each in login.groups.all()]
        return "、".join([gettext("superuser")] * login.is_superuser + names) or "—"

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def list_links(self) -> list[Link]:
        customers = reverse("admin:portal_user_changelist") + "?whose=customers"
        return [task("invite"), Link(gettext("Customers' logins"), customers, "portal.view_user")]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Whoever can change a login can give themselves any permission.
        return request.user.is_superuser

    def record_links(self, record: User) -> list[Link]:
        has_factor = Authenticator.objects.filter(user=record).exists()
        return tasks_on(
            record.pk,
            reset_second_factor=has_factor,
            vouch=record.made_by_id,
            invite_again=record.works_here and not record.has_usable_password(),
        )

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("email",) if obj else ()

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        sees_all = request.user.retailer_ids is None  # type: ignore[union-attr]
        return [
            name for name in super().get_fields(request, obj) if sees_all or name != "retailers"
        ]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.rights_before = rights_of(obj)
        form.worked_here = change and _works_here(obj)
        if not change:
            obj.email = obj.email.lower()
            obj.set_unusable_password()
        super().save_model(request, obj, form, change)
        if not change:
            obj.trust_email()

    def record_change(self, request: HttpRequest, record: Model, reason: str) -> None:
        """That waits until its roles and retailers are stored too."""

    def save_related(self, request: HttpRequest, form: Any, *args: Any) -> None:
        super().save_related(request, form, *args)
        login, reason = form.instance, form.cleaned_data.get("change_reason", "")
        stored = User.objects.filter(pk=login.pk)
        stored.update(all_retailers=not login.retailers.exists())
        if not form.rights_before and needs_the_admin(login):
            stored.update(is_staff=True)
        record_rights(request, login, form.rights_before, rights_of(login), reason)
        if _works_here(login) and not form.worked_here:
            ask_to_vouch(request, login, reason)


def _works_here(login: User) -> bool:
    stored = User.objects.get(pk=login.pk)
    return stored.is_active and stored.works_here


@admin.register(Token)
class TokenAdmin(ReadOnlyAdmin):
    list_display = fields = (
        "name",
        "scope",
        "retailer",
        "created_by",
        "created_at",
        "expires_at",
        "revoked_at",
    )
    actions = ("revoke",)

    def list_links(self) -> list[Link]:
        return [task("issue_token")]

    def has_revoke_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("portal.change_token")

    @admin.action(description=_("Revoke"), permissions=["revoke"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        for token in tokens.filter(revoked_at=None):
            record_deed(request, _("Revoke"), token)
        tokens.filter(revoked_at=None).update(revoked_at=Now())
