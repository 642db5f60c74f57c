"""What no member of staff may do alone: pay money out, clear a debt, or change an account.

Each such operation calls `need_second_person` with its amount and its account. A staff task runs
inside `watch`, and is rolled back and put up for approval if anything was gathered. Anywhere else
in a request by staff, the operation is refused. Commands and the day's work are not held up.
"""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied

from core.problems import Problem, gettext_noop


class Matter(NamedTuple):
    """One line for the second person to see. An approval holds only while its lines are equal."""

    # In English, to be translated when it is shown.
    what: str
    amount: int = 0
    holder_id: int | None = None
    # For what is no holder's.
    retailer_id: int | None = None
    # The fields of a bank account.
    account: dict[str, Any] | None = None
    note: str = ""


class NeedsSecondPerson(Problem, PermissionDenied):
    def __init__(self) -> None:
        super().__init__(gettext_noop("This needs a second person's approval."))


@dataclass
class Watch:
    approver_id: int | None = None
    refuses: bool = False
    matters: list[Matter] = field(default_factory=list)


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


def need_second_person(matters: Iterable[Matter]) -> int | None:
    """Returns the approver, if there is one. `matters` is read only when staff are acting."""
    if (current := _watch.get()) is None:
        return None
    current.matters += matters
    if current.refuses and current.matters:
        current.matters.clear()
        raise NeedsSecondPerson
    return current.approver_id


@contextmanager
def watch(approver_id: int | None = None) -> Iterator[list[Matter]]:
    """Gathers the matters. The caller rolls back whatever it may not keep."""
    with _watching(current := Watch(approver_id)):
        yield current.matters


def acting_alone() -> AbstractContextManager[None]:
    return _watching(Watch(refuses=True))


def by_the_terms() -> AbstractContextManager[None]:
    """For what the terms order and the day's work would do anyway, so that nobody chose it."""
    return _watching(None)


@contextmanager
def _watching(current: Watch | None) -> Iterator[None]:
    token = _watch.set(current)
    try:
        yield
    finally:
        _watch.reset(token)
