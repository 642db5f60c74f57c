"""Records that no key ties to a customer, and that name them in words or by a mail address."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from typing import Any

from django.db.models import EmailField, JSONField, Model, QuerySet
from django.db.models.functions import Lower

from contracts.models import Customer, Holder
from contracts.models.requests import OPEN, Request
from core.batches import batched
from core.db import among
from core.personal import Part, Scope, addressed_to, all_parts
from core.redacting import Redactor
from core.text import search_key
from portal.operations.personal.erasing import (
    CUSTOMERS_AT_ONCE,
    ROWS_AT_ONCE,
    erase,
    history_of,
    unprotected,
)


def erase_mentions(customers: Collection[int]) -> None:
    """It reads whole tables, so it is done once for all who are to be anonymised."""
    theirs, batches = Scope(customers), list(map(Scope, batched(customers, CUSTOMERS_AT_ONCE)))
    words = {word for batch in batches for part in all_parts() for word in _known_by(part, batch)}
    addresses = {word.lower() for word in words if "@" in word}
    addresses -= set(_still_in_use(addresses, theirs))
    erase(Scope(addresses=addresses))

    redactor = Redactor(
        addresses | {word for word in words if "@" not in word},
        spare=_is_anothers_too(theirs),
    )
    _redact_anywhere(redactor)
    for batch in batches:
        _redact_nearby(batch, redactor)


def _redact_anywhere(redactor: Redactor) -> None:
    for part in all_parts():
        for table in part.model._base_manager.all(), history_of(part.model):
            if part.anywhere and table is not None:
                rows = _values(table, part.anywhere).iterator(ROWS_AT_ONCE)
                _redact(table.model, rows, redactor)


def _redact_nearby(theirs: Scope, redactor: Redactor) -> None:
    sharing = Holder.objects.filter(theirs.customer_at("contract__holders__customer"))
    scope = Scope(set(sharing.values_list("customer", flat=True)))
    for part in all_parts():
        for rows in _with_history(part, scope) if part.nearby else ():
            _redact(rows.model, _values(rows, part.nearby), redactor)


def _with_history(part: Part, scope: Scope) -> Iterator[QuerySet[Any]]:
    yield (rows := scope.rows(part.model, part))
    if (history := history_of(part.model)) is not None:
        yield history.filter(pgh_obj__in=rows)


def _known_by(part: Part, scope: Scope) -> Iterator[str]:
    """Earlier names and addresses too."""
    names = part.known_by + part.accounts
    for rows in _with_history(part, scope) if names else ():
        for row in rows.values(*names):
            yield from (row[name] for name in part.known_by)
            yield from (word for name in part.accounts for word in _words_of(row[name]))


def _words_of(account: object) -> list[str]:
    """An account that is only a number is one of ours."""
    if not isinstance(account, dict):
        return []
    return [account.get("number", ""), account.get("holder", "")]


def _still_in_use(addresses: set[str], theirs: Scope) -> Iterator[str]:
    """A family may share an address, and someone who left may apply again."""
    for part in all_parts():
        for name in part.known_by:
            if isinstance(part.model._meta.get_field(name), EmailField):
                alike = addressed_to(name)(part.model, Scope(addresses=addresses))
                others = part.model._base_manager.exclude(pk__in=theirs.rows(part.model, part))
                yield from others.filter(alike).values_list(Lower(name), flat=True)


def _is_anothers_too(theirs: Scope) -> Callable[[str], bool]:
    """Nothing then says which of the two is meant, so the words wait for their age."""
    others = Customer.objects.exclude(pk__in=among(theirs.customers))
    in_use = "\n".join(map(search_key, set(_others_words(theirs))))
    return cache(lambda key: key in in_use or others.filter(search_key__contains=key).exists())


def _others_words(theirs: Scope) -> Iterator[str]:
    """Those that a search for customers would miss: applicants, and bank accounts."""
    applying = Request.objects.filter(state__in=OPEN).exclude(pk__in=theirs.rows(Request))
    yield from (word for row in applying.values_list("name", "kana", "phone") for word in row)
    for part in all_parts():
        for name in part.accounts:
            if isinstance(part.model._meta.get_field(name), JSONField):
                rows = part.model._base_manager.exclude(pk__in=theirs.rows(part.model, part))
                for account in rows.values_list(name, flat=True).iterator(ROWS_AT_ONCE):
                    yield from _words_of(account)


def _values(rows: QuerySet[Any], names: list[str]) -> QuerySet[Any, dict[str, Any]]:
    """A history table may leave some fields out."""
    return rows.values("pk", *(each.name for each in rows.model._meta.fields if each.name in names))


def _redact(model: type[Model], rows: Iterable[dict[str, Any]], redactor: Redactor) -> None:
    for row in rows:
        key = row.pop("pk")
        if changes := {name: new for name, new in redactor.redact(row).items() if new != row[name]}:
            with unprotected():
                model._base_manager.filter(pk=key).update(**changes)
