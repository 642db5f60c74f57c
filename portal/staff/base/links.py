"""Links to the staff's tasks, shown only to those who may do them."""

from collections.abc import Iterable
from copy import copy
from typing import Any, NamedTuple

from django.http import HttpRequest, QueryDict
from django.urls import resolve, reverse
from django.utils.http import urlencode


class Link(NamedTuple):
    title: str
    url: str
    permission: str
    # Only for staff of every retailer.
    is_shared: bool = False


def task(name: str, *args: object, **query: object) -> Link:
    path = reverse(f"staff:{name}", args=args)
    view = _view_at(path)
    filled = {key: str(value) for key, value in query.items() if value is not None}
    url = f"{path}?{urlencode(filled)}" if filled else path
    return Link(str(view.title), url, view.permission, view.is_shared)


def _view_at(path: str) -> Any:
    match = resolve(path)
    view = match.func.view_class(**match.func.view_initkwargs)  # type: ignore[attr-defined]
    view.kwargs = match.kwargs
    return view


def sent_to(request: HttpRequest, path: str, entries: dict[str, Any], user: Any = None) -> Any:
    """The task at that address, as if its form had been sent with those entries."""
    sent, view = copy(request), _view_at(path)
    sent.method, sent.path, sent.user = "POST", path, user or request.user
    sent.POST = QueryDict(urlencode(entries, doseq=True))
    view.setup(sent, **view.kwargs)
    return view


def allowed(request: HttpRequest, links: Iterable[Link]) -> list[Link]:
    user: Any = request.user
    reachable = (link for link in links if user.retailer_ids is None or not link.is_shared)
    return [link for link in reachable if user.has_perm(link.permission)]


def tasks_on(pk: int, **applies: object) -> list[Link]:
    """The named tasks for one record, leaving out those that do not apply to it now."""
    return [task(name, pk) for name, wanted in applies.items() if wanted]
