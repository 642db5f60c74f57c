from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.db.models import Model, QuerySet
from django.db.models.functions import Now
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.logins.models import Token, User
from portal.oversight import second_person
from portal.oversight.rights import record_rights, rights_of
from portal.oversight.trail import record_deed
from portal.staff.base.admins import ReadOnlyAdmin, StaffAdmin
from portal.staff.base.approvals import ask_for_approval
from portal.staff.base.links import Link, sent_to, task, tasks_on

admin.site.unregister([EmailAddress, Authenticator])


@admin.register(User)
class UserAdmin(StaffAdmin):
    """A new colleague sets their own password, through the reset mail."""

    asks_for_password = True
    list_display = ("email", "is_staff", "is_active", "last_login")
    list_filter = ("is_staff", "groups")
    search_fields = ordering = ("email",)
    fields = (
        "email",
        "is_active",
        "is_staff",
        "is_superuser",
        "groups",
        "retailers",
    )
    filter_horizontal = ("groups", "retailers")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Whoever can change a login can give themselves any permission.
        return request.user.is_superuser

    def record_links(self, record: User) -> list[Link]:
        has_factor = Authenticator.objects.filter(user=record).exists()
        return tasks_on(record.pk, reset_second_factor=has_factor, vouch=record.made_by_id)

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
        User.objects.filter(pk=login.pk).update(all_retailers=not login.retailers.exists())
        record_rights(request, login, form.rights_before, rights_of(login), reason)
        if _works_here(login) and not form.worked_here:
            # An earlier maker stays, or bringing a login back would clear it of them.
            User.objects.filter(pk=login.pk, made_by=None).update(made_by=request.user.pk)
            if second_person.is_in_force():
                entered = {"reason": reason or gettext("A new colleague")}
                asked = sent_to(request, reverse("staff:vouch", args=[login.pk]), entered)
                ask_for_approval(asked, entered, rights_of(login).items(), [])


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
