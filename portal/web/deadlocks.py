"""Answers a request that PostgreSQL has undone, to let another that met it go on."""

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from psycopg.errors import DeadlockDetected

from portal.web.error_pages import refusal


class AskToTryAgain(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error.__cause__, DeadlockDetected):
            return None
        message = _("This met other work on the same contract, and was not finished. Try again.")
        response = refusal(request, 503, "busy", message)
        response["Retry-After"] = "5"
        return response
