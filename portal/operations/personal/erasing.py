"""Changing rows for good: past the triggers that protect them, and in their history too."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

import pgtrigger
from django.db import transaction
from django.db.models import Model, Q, QuerySet

from core.batches import batched
from core.db import execute
from core.personal import Part, Scope, all_parts

CUSTOMERS_AT_ONCE, ROWS_AT_ONCE = 500, 5000


@contextmanager
def unprotected() -> Iterator[None]:
    """The history triggers are off as well, or they would keep a copy of what is erased."""
    with transaction.atomic(), pgtrigger.ignore():
        yield


def history_of(model: type[Model]) -> QuerySet[Any] | None:
    events = getattr(model, "pgh_event_model", None)
    return events._base_manager.all() if events else None


@transaction.atomic
def erase(scope: Scope) -> None:
    # These plans have many branches, and compiling them would take longer than running them.
    execute("SET LOCAL jit = off")
    # All are found first, since erasing cuts the links that lead to some.
    found = [
        (part, list(scope.rows(part.model, part).values_list("pk", flat=True)))
        for part in _erasable()
    ]
    with unprotected():
        for part, keys in found:
            for batch in batched(keys, ROWS_AT_ONCE):
                _erase(part, batch)


def erase_older_than(day: date) -> None:
    """There may be millions, so each batch commits and a later run goes on from there."""
    for part in _erasable():
        rows = Scope(before=day).rows(part.model, part)
        for batch in batched(_keys(_still_to_erase(part, rows)), ROWS_AT_ONCE):
            with unprotected():
                _erase(part, batch)
        # An old version may be an earlier holder's, or of a row that has since been deleted.
        if (history := history_of(part.model)) is not None:
            old = _still_to_erase(part, history.filter(pgh_created_at__date__lt=day))
            for batch in batched(_keys(old), ROWS_AT_ONCE):
                with unprotected():
                    _blank(part, history.filter(pk__in=batch))


def _erasable() -> list[Part]:
    return [part for part in all_parts() if part.deleted or part.changed]


def _keys(rows: QuerySet[Any]) -> Iterator[Any]:
    return rows.values_list("pk", flat=True).iterator(ROWS_AT_ONCE)


def _erase(part: Part, keys: list[Any]) -> None:
    _blank(part, part.model._base_manager.filter(pk__in=keys))
    if (history := history_of(part.model)) is not None:
        _blank(part, history.filter(pgh_obj__in=keys))


def _blank(part: Part, rows: QuerySet[Any]) -> None:
    """History keeps its dates and amounts, which the audit reads."""
    if part.deleted:
        rows.delete()
    elif blanks := part.blanks(rows.model):
        rows.update(**blanks)


def _still_to_erase(part: Part, rows: QuerySet[Any]) -> QuerySet[Any]:
    if part.deleted:
        return rows
    is_blank = [
        Q(**{f"{name}__isnull": True}) if value is None else Q(**{name: value})
        for name, value in part.blanks(rows.model).items()
    ]
    return rows.exclude(*is_blank) if is_blank else rows.none()
