"""Puts changes of rights on the trail, with what they were before."""

from collections.abc import Iterable

from django.conf import settings
from django.contrib.auth.models import Group
from django.db.models import Model
from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _

from portal.logins.models import User
from portal.oversight.models import Deed
from portal.oversight.trail import new_deed

Rights = dict[str, str]
_FLAGS = "is_active", "is_staff", "is_superuser", "all_retailers"


@translation.override(settings.LANGUAGE_CODE)
def rights_of(record: Model) -> Rights:
    """As they are stored, in words. Empty for one that is not stored."""
    if role := isinstance(record, Group) and Group.objects.filter(pk=record.pk).first():
        codes = role.permissions.values_list("codename", flat=True)
        return {_("name"): role.name} | dict.fromkeys(codes, _("Yes"))
    if login := isinstance(record, User) and User.objects.filter(pk=record.pk).first():
        return {
            **{_label(name): _("Yes") if getattr(login, name) else _("No") for name in _FLAGS},
            _("Roles"): _listed(login.groups.all()),
            _("retailers"): _listed(login.retailers.all()),
        }
    return {}


def differences(before: Rights, after: Rights) -> list[tuple[str, str, str]]:
    pairs = ((name, before.get(name, ""), after.get(name, "")) for name in before | after)
    return [each for each in pairs if each[1] != each[2]]


def record_rights(
    request: HttpRequest, record: Model, before: Rights, after: Rights, reason: str = ""
) -> None:
    deed = new_deed(request, record._meta.verbose_name, record, reason, Deed.Kind.RIGHTS)
    deed.changes = differences(before, after)
    deed.save()


def _label(name: str) -> str:
    return str(User._meta.get_field(name).verbose_name)  # type: ignore[union-attr]


def _listed(records: Iterable[Model]) -> str:
    return "、".join(sorted(map(str, records)))
