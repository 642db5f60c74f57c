"""One shape for every error: a code, a message, and what is wrong with each field."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.problems import Problem
from core.wording import say
from portal.web.limits import TooOften


class Refused(exceptions.APIException):
    status_code = 422
    default_code = "refused"

    def __init__(self, message: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.details = details or {}


class _Throttled(exceptions.Throttled):
    def __init__(self, problem: TooOften) -> None:
        super().__init__(detail=say(problem))
        self.wait = problem.seconds


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    details = serializers.DictField(help_text="What is wrong, by field.")


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, TooOften):
        error = _Throttled(error)
    elif isinstance(error, Problem):
        error = Refused(say(error))
    elif isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied()
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return response
    if isinstance(error, exceptions.ValidationError):
        message, details = _("The request is not valid."), error.detail
    else:
        message, details = str(error.detail), getattr(error, "details", {})
    response.data = {"code": error.default_code, "message": message, "details": details}
    # The schema and its page would otherwise give theirs as YAML or HTML.
    request = context["request"]
    request.accepted_renderer, request.accepted_media_type = JSONRenderer(), JSONRenderer.media_type
    return response


def require_valid(form: forms.BaseForm) -> None:
    if not form.is_valid():
        errors = {"plan" if name == "offer" else name: list(e) for name, e in form.errors.items()}
        raise serializers.ValidationError(errors)  # type: ignore[arg-type]
