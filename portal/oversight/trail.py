"""Writing the audit trail, and reading a deed's changes back."""

from collections.abc import Iterator
from contextlib import suppress
from operator import attrgetter
from typing import Any

import pghistory
from allauth.account.adapter import get_adapter
from django.apps import apps
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _

from billing.books.returns.models import ReturnInvoice
from contracts.models import Contract, Customer, Retailer
from contracts.models.requests import Document
from portal.oversight.models import Deed
from safety.visits.models import Photo

_PART_OF: dict[type[Model], str] = {
    Document: "request",
    Photo: "attempt.visit",
    ReturnInvoice: "bill",
}


def subject_of(record: Model | None) -> str:
    return " / ".join(str(each) for each in (getattr(record, "contract", None), record) if each)


def new_deed(
    request: HttpRequest,
    title: object,
    record: Model | None = None,
    reason: str = "",
    kind: str = Deed.Kind.CHANGE,
) -> Deed:
    deed = _deed(title, record, reason, kind)
    deed.by_id = request.user.pk
    # It refuses an address that cannot be read.
    with suppress(PermissionDenied):
        deed.ip_address = get_adapter(request).get_client_ip(request)
    if not (deed.retailer_ids or deed.contract_id):
        deed.retailer_ids = sorted(getattr(request.user, "retailer_ids", None) or ())
    return deed


def _deed(title: object, record: Any, reason: str, kind: str) -> Deed:
    with pghistory.context() as context, translation.override(settings.LANGUAGE_CODE):
        deed = Deed(kind=kind, title=str(title), subject=subject_of(record), reason=reason)
        deed.context = context.id if kind != Deed.Kind.LOOK else None
    if record:
        about = attrgetter(path)(record) if (path := _PART_OF.get(type(record))) else record
        deed.contract_id, deed.customer_id, retailer_id = (
            about.pk if type(about) is model else vars(about).get(f"{model._meta.model_name}_id")
            for model in (Contract, Customer, Retailer)
        )
        deed.retailer_ids = [retailer_id] if retailer_id else None
    return deed


def record_deed(
    request: HttpRequest, title: object, record: Model | None = None, reason: str = ""
) -> None:
    new_deed(request, title, record, reason).save()


def record_look(
    request: HttpRequest, title: object, record: Model | None = None, sought: str = ""
) -> None:
    """Staff have opened, searched for or downloaded something that names customers."""
    new_deed(request, title, record, sought[:200], Deed.Kind.LOOK).save()


def record_command(
    title: object, record: Model | None = None, reason: str = "", kind: str = Deed.Kind.RIGHTS
) -> None:
    """For what an operator does at the shell, where nobody is signed in."""
    _deed(title, record, reason, kind).save()


def changes_by(deed: Deed, most: int = 50) -> Iterator[tuple[object, ...]]:
    """Each changed field. An event holds the row as it was, so the next one holds the result."""
    for name, before, after in deed.changes or ():
        yield deed.subject, name, before, after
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
