"""Refuses the HTTP methods that no route uses, such as TRACE."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from portal.web.error_pages import refusal

USED_METHODS = "GET", "HEAD", "OPTIONS", "PATCH", "POST"


class RefuseUnusedMethods:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method in USED_METHODS:
            return self.get_response(request)
        response = refusal(request, 405, "method_not_allowed", _("The request is not valid."))
        response["Allow"] = ", ".join(USED_METHODS)
        return response
