"""Refuses a request by its stated length, before any of it is read or written to disk."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from portal.web.error_pages import is_api, refusal

MAX_UPLOAD_BYTES = 50 << 20
# A browser that is cut off while it sends may show no page. So a file that is only somewhat too
# large is let through, for its form to refuse.
_MOST_WITH_FILES = 2 * MAX_UPLOAD_BYTES


class LimitBodies:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if "Transfer-Encoding" in request.headers and not _length(request):
            # Django would take the body to be empty.
            message = _("Send the body whole, with a Content-Length header.")
            return refusal(request, 411, "length_required", message)
        has_files = request.content_type == "multipart/form-data" and not is_api(request)
        most = MAX_UPLOAD_BYTES if has_files else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if _length(request) <= (_MOST_WITH_FILES if has_files else most):
            return self.get_response(request)
        message = _("What was sent is over the limit of %(most)s MB. Send less at a time.") % {
            "most": f"{most / (1 << 20):g}"
        }
        return refusal(request, 413, "too_large", message)


def _length(request: HttpRequest) -> int:
    """Django reads no more than this, whatever follows."""
    try:
        return int(request.META.get("CONTENT_LENGTH", ""))
    except ValueError:
        return 0
