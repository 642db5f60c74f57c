"""Keeps out text that PostgreSQL cannot store or compare, before any view or query meets it."""

import codecs
import re
from collections.abc import Callable, Iterator
from urllib.parse import urlsplit

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext as _

from portal.web.error_pages import is_api, refusal

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
# Python also has codecs that are not for text, or that fail in ways of their own.
_CHARSETS = "utf-8", "utf-16", "ascii", "iso8859-1", "shift_jis", "cp932", "euc_jp"


class DropOddCookies:
    """We never set one. Refusing it would shut a browser out until its cookies were cleared."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        cookies = request.COOKIES.items()
        request.COOKIES = {name: text for name, text in cookies if not _UNSTORABLE.search(text)}
        return self.get_response(request)


class RefuseOddText:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.encoding and codecs.lookup(request.encoding).name not in _CHARSETS:
            request.encoding = "utf-8"
            message = _("That character set cannot be read. Send it in UTF-8.")
            return refusal(request, 415, "unsupported_media_type", message)
        if any(map(_UNSTORABLE.search, _texts(request))):
            message = _("What was sent holds a character that cannot be used, such as NUL.")
            return refusal(request, 400, "bad_request", message)
        if not all(_is_address(each.get("next", "")) for each in _forms(request)):
            message = _("The address of the page to go on to is not valid.")
            return refusal(request, 400, "bad_request", message)
        return self.get_response(request)


def _texts(request: HttpRequest) -> Iterator[str]:
    yield request.path
    yield from request.headers.values()
    for form in _forms(request):
        for name, values in form.lists():
            yield name
            yield from values


def _forms(request: HttpRequest) -> list[QueryDict]:
    # These read the body's bytes themselves, which parsing a form would use up.
    reads_bytes = is_api(request) or request.path.startswith("/webhooks/")
    return [request.GET] if reads_bytes else [request.GET, request.POST]


def _is_address(text: str) -> bool:
    """allauth's pages parse it unguarded."""
    try:
        urlsplit(text)
    except ValueError:
        return False
    return True
