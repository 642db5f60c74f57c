"""Writing the audit trail, and reading a deed's changes back."""

from collections.abc import Iterator
from typing import Any

import pghistory
from django.apps import apps
from django.conf import settings
from django.db.models import Model
from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _

from contracts.models import Contract
from portal.staff.oversight.models import Deed


def subject_of(record: Model | None) -> str:
    return " / ".join(str(each) for each in (getattr(record, "contract", None), record) if each)


def new_deed(
    request: HttpRequest, title: object, record: Model | None = None, reason: str = ""
) -> Deed:
    contract_id = (
        record.pk if isinstance(record, Contract) else getattr(record, "contract_id", None)
    )
    with pghistory.context() as context, translation.override(settings.LANGUAGE_CODE):
        return Deed(
            by_id=request.user.pk or 0,
            title=str(title),
            subject=subject_of(record),
            reason=reason,
            contract_id=contract_id,
            context=context.id,
        )


def record_deed(
    request: HttpRequest, title: object, record: Model | None = None, reason: str = ""
) -> None:
    new_deed(request, title, record, reason).save()


def record_command(
    title: object, record: Model | None = None, reason: str = "", kind: str = Deed.Kind.RIGHTS
) -> None:
    """For what an operator does at the shell, where nobody is signed in."""
    with translation.override(settings.LANGUAGE_CODE):
        Deed.objects.create(kind=kind, title=str(title), subject=subject_of(record), reason=reason)


def changes_by(deed: Deed, most: int = 50) -> Iterator[tuple[object, ...]]:
    """Each changed field. An event holds the row as it was, so the next one holds the result."""
    for events in apps.get_models():
        model = getattr(events, "pgh_tracked_model", None)
        if model is None or deed.context is None:
            continue
        kept: Any = events._default_manager
        for old in kept.filter(pgh_context=deed.context).order_by("pk")[:most]:
            later = kept.filter(pgh_obj=old.pgh_obj_id, pk__gt=old.pk).order_by("pk").first()
            new = later or model._default_manager.filter(pk=old.pgh_obj_id).first()
            name = f"{model._meta.verbose_name} {old.pgh_obj_id}"
            if old.pgh_label != "update":
                yield name, _("Added") if old.pgh_label == "insert" else _("Removed"), "", ""
                continue
            for field in model._meta.fields:
                before, after = getattr(old, field.attname, None), getattr(new, field.attname, None)
                if hasattr(old, field.attname) and before != after:
                    yield name, field.verbose_name, before, after
