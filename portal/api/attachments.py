"""A browser saves the API's JSON, and so cannot be led to take it for a page."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from portal.web.error_pages import is_api


class JsonIsAnAttachment:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if is_api(request) and "json" in response.get("Content-Type", ""):
            response["Content-Disposition"] = 'attachment; filename="api.json"'
        return response
