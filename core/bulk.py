"""Writing many rows at once, several times faster than the ORM does."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import Any, TypeVar

from django.db import connection, models
from django.db.models.base import ModelState
from pydantic_core import to_json

from core.db import FigureField, array, execute, fetch
from core.meanwhile import run_write

M = TypeVar("M", bound=models.Model)
_PLAIN_FIELDS = (
    FigureField,
    models.BooleanField,
    models.CharField,
    models.DateField,
    models.ForeignKey,
    models.IntegerField,
    models.TextField,
)
# CSV has an escape for a quote and for a backslash, but none for a control character.
_OTHER_ESCAPE = re.compile(rb'\\[^"\\]')


def copy_rows(
    model: type[models.Model],
    columns: Sequence[str],
    rows: Sequence[Sequence[Any]],
    *,
    meanwhile: bool = False,
) -> None:
    """`meanwhile` lets the caller go on at once, if it is inside `writing_meanwhile`."""
    if not rows:
        return
    quote = connection.ops.quote_name
    sql = f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN"
    text = _as_csv(model, columns, rows)
    sql += " (FORMAT csv, ESCAPE '\\', NULL 'null')" if text else ""

    def write(cursor: Any) -> None:
        with cursor.copy(sql) as copy:
            if text:
                copy.write(text)
            else:
                for row in rows:
                    copy.write_row(row)

    run_write(write, meanwhile=meanwhile)


def _as_csv(
    model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> bytes | None:
    """A JSON array of plain values, less its brackets, is CSV, and is written far faster."""
    if not all(isinstance(model._meta.get_field(name), _PLAIN_FIELDS) for name in columns):
        return None
    # No text can be taken for the mark between rows, since a quote in text is escaped.
    marked = [part for row in rows for part in (row, "")]
    text = to_json(marked)[2:-5].replace(b'],"",[', b"\n") + b"\n"
    return None if _OTHER_ESCAPE.search(text) else text


def update_rows(records: Sequence[models.Model], columns: Sequence[str]) -> None:
    """What `bulk_update` does for plain columns, without an expression for each value."""
    if not records:
        return
    if len(records) == 1:
        # A join takes longer to plan than this takes to run.
        (record,), settings = records, ", ".join(f"{name} = %s" for name in columns)
        values = [getattr(record, name) for name in [*columns, "id"]]
        execute(f"UPDATE {record._meta.db_table} SET {settings} WHERE id = %s", values)
        return
    table, names = records[0]._meta.db_table, ["id", *columns]
    rows = to_json([{name: getattr(each, name) for name in names} for each in records]).decode()
    settings = ", ".join(f"{name} = given.{name}" for name in columns)
    given = f"json_populate_recordset(NULL::{table}, %s::json) given"
    execute(
        f"UPDATE {table} stored SET {settings} FROM {given}"
        " WHERE stored.id = given.id AND stored.id = ANY(%s::bigint[])",
        [rows, array(each.pk for each in records)],
    )


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    """Primary keys ahead of a COPY, so that related rows can point at them."""
    if not count:
        return []
    ((ids,),) = fetch(
        "SELECT array_agg(nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)))"
        " FROM generate_series(1, %s)",
        [model._meta.db_table, count],
    )
    return list(ids)


def insert_rows(records: Sequence[M]) -> None:
    """`bulk_create` for plain columns. The database stamps `created_at`, which is not read back."""
    if not records:
        return
    model = type(records[0])
    for record, pk in zip(records, reserve_ids(model, len(records)), strict=True):
        record.pk, record._state.adding = pk, False
    columns = [name for name in _defaults(model) if name != "created_at"]
    copy_rows(model, columns, _rows(records, columns), meanwhile=True)


def _rows(records: Sequence[models.Model], columns: Sequence[str]) -> list[Sequence[Any]]:
    return list(map(itemgetter(*columns), map(vars, records)))


def unsaved(model: type[M], **values: object) -> M:
    """`model(**values)` in a fifth of the time. A relation is given by its id."""
    return _unsaved(model, values)


def _unsaved(model: type[M], values: dict[str, object]) -> M:
    record = model.__new__(model)
    record.__dict__ = {**_defaults(model), **values, "_state": ModelState()}
    return record


class Pending:
    """New records that have their ids at once and are stored together, by COPY."""

    def __init__(self, most: int, *in_order: type[models.Model]) -> None:
        self._most = most
        self._records: dict[type[models.Model], list[models.Model]] = {m: [] for m in in_order}
        self._ids: dict[type[models.Model], Iterator[int]] = {}

    def add(self, record: M) -> M:
        record.pk = self._next_id(type(record))
        self._records[type(record)].append(record)
        return record

    def new(self, model: type[M], **values: object) -> M:
        """`add(unsaved(model, **values))`."""
        values["id"] = self._next_id(model)
        record = _unsaved(model, values)
        self._records[model].append(record)
        return record

    def _next_id(self, model: type[models.Model]) -> int:
        if model not in self._ids:
            self._ids[model] = iter(reserve_ids(model, self._most))
        return next(self._ids[model])

    def save(self) -> None:
        """Those added since the last call."""
        for model, records in self._records.items():
            columns = list(_defaults(model))
            copy_rows(model, columns, _rows(records, columns), meanwhile=True)
            records.clear()


@cache
def _defaults(model: type[models.Model]) -> dict[str, object]:
    """Of the columns that are written. For models whose defaults are constants."""
    return {each.attname: each.get_default() for each in model._meta.fields if not each.generated}


def check_keys_meanwhile() -> None:
    """What the commit would check."""
    execute_meanwhile("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")


def execute_meanwhile(sql: str, params: Sequence[Any] | None = None) -> None:
    """Inside `writing_meanwhile`, the caller goes on at once."""
    run_write(lambda cursor: cursor.execute(sql, params), meanwhile=True)


def analyze(*tables: type[models.Model]) -> None:
    """Rough figures for the planner after a bulk load, until autovacuum makes exact ones."""
    names = ", ".join(connection.ops.quote_name(model._meta.db_table) for model in tables)
    target = "SET LOCAL default_statistics_target"
    execute(f"{target} = 10; ANALYZE (SKIP_LOCKED) {names}; {target} TO DEFAULT")
