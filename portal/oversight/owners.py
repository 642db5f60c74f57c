"""Whose an approval is, for its declaration of personal data."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Func, JSONField, Model, Q, QuerySet
from django.urls import Resolver404, resolve

from contracts.models import Contract, Holder
from core.personal import DECLARED, NO_ROWS, Scope

_HOLDERS = Func(
    "matters",
    template="jsonb_path_query_array(COALESCE(%(expressions)s, '[]'), '$[*].holder_id')",
    output_field=JSONField(),
)


def only_about_them(model: type[Model], scope: Scope) -> Q:
    """Every line is theirs, or it was asked about their record and no line is another holder's."""
    if not scope.customers:
        return NO_ROWS
    theirs = list(scope.rows(Holder).values_list("pk", flat=True))
    approvals = model._base_manager.alias(holders=_HOLDERS)
    by_lines = approvals.filter(holders__contained_by=theirs).exclude(holders=[]).values("pk")
    unclear = approvals.filter(holders__contained_by=[*theirs, None]).exclude(subject="")
    return Q(pk__in=by_lines) | Q(pk__in=list(_about_their_records(unclear, scope)))


def _about_their_records(approvals: QuerySet[Any], scope: Scope) -> Iterator[int]:
    asked: dict[type[Model], dict[int, list[tuple[int, date]]]] = defaultdict(dict)
    for pk, path, day in approvals.values_list("pk", "path", "created_at__date"):
        if record := _record_at(path):
            asked[record[0]].setdefault(record[1], []).append((pk, day))
    # A contract may have changed hands since.
    contracts = asked.pop(Contract, {})
    for holder in scope.rows(Holder).filter(contract__in=list(contracts)):
        yield from (pk for pk, day in contracts[holder.contract_id] if holder.held_on(day))
    for model, records in asked.items():
        for key in scope.rows(model).filter(pk__in=list(records)).values_list("pk", flat=True):
            yield from (pk for pk, _day in records[key])


def _record_at(path: str) -> tuple[type[Model], int] | None:
    """Only the task's address says what it was asked about."""
    try:
        task = resolve(path)
    except Resolver404:
        return None
    model = getattr(getattr(task.func, "view_class", None), "model", None)
    return (model, task.kwargs["pk"]) if model in DECLARED and "pk" in task.kwargs else None
