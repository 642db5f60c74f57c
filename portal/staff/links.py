"""Links to the staff's tasks, shown only to those who may do them."""

from collections.abc import Iterable
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.http import urlencode


class Link(NamedTuple):
    title: str
    url: str
    permission: str


def task(name: str, *args: object, **query: object) -> Link:
    path = reverse(f"staff:{name}", args=args)
    match = resolve(path)
    view = match.func.view_class(**match.func.view_initkwargs)  # type: ignore[attr-defined]
    filled = {key: str(value) for key, value in query.items() if value is not None}
    return Link(str(view.title), f"{path}?{urlencode(filled)}" if filled else path, view.permission)


def allowed(request: HttpRequest, links: Iterable[Link]) -> list[Link]:
    return [link for link in links if request.user.has_perm(link.permission)]


def tasks_on(pk: int, **applies: object) -> list[Link]:
    """The named tasks for one record, leaving out those that do not apply to it now."""
    return [task(name, pk) for name, wanted in applies.items() if wanted]
