"""Loading many records at once, without the ORM's cost for each. `core.bulk` writes them."""

from typing import Any, Generic, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models.base import ModelState

M = TypeVar("M", bound=models.Model)

# Django's own is written in Python. Both give the same instant.
_MOMENTS = psycopg.adapters.get_loader(
    psycopg.adapters.types["timestamptz"].oid, psycopg.pq.Format.TEXT
)


def loaded(model: type[M], values: dict[str, Any]) -> M:
    """A record from some of its columns. Any other field is fetched if it is read."""
    record = model.__new__(model)
    record.__dict__ = values
    record._state = state = ModelState()
    state.adding, state.db = False, DEFAULT_DB_ALIAS
    return record


class Repeated(Generic[M]):
    """A query of plain columns that is run again and again, and so is compiled only once."""

    def __init__(self, query: models.QuerySet[M]) -> None:
        self._model = query.model
        self._sql = connection.ops.compose_sql(*query.query.sql_with_params())  # type: ignore[attr-defined]
        self._names = [*(each.attname for each in query.model._meta.fields)]
        self._names += query.query.annotation_select

    def run(self) -> list[M]:
        with connection.cursor() as cursor:
            cursor.adapters.register_loader("timestamptz", _MOMENTS)
            cursor.execute(self._sql)
            rows = cursor.fetchall()
        return [loaded(self._model, dict(zip(self._names, row, strict=True))) for row in rows]
