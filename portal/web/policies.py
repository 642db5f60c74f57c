from collections.abc import Callable

from csp.constants import SELF, UNSAFE_EVAL, UNSAFE_INLINE
from django.http import HttpRequest, HttpResponse

# The admin's theme evaluates its own attributes. It and Swagger style themselves inline.
_STYLED = {"style-src": [SELF, UNSAFE_INLINE], "img-src": [SELF, "data:"]}
_LOOSER = {
    "/admin/": _STYLED | {"script-src": [SELF, UNSAFE_EVAL]},
    "/api/v1/docs/": _STYLED,
    "/accounts/2fa/": {"img-src": [SELF, "data:"]},
}


class LooserWhereNeeded:
    """Adds to the content security policy. No page may run an inline script."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        for prefix, directives in _LOOSER.items():
            if request.path.startswith(prefix):
                response._csp_update = directives  # type: ignore[attr-defined]
        return response
