"""Answers that no view gives: JSON under /api/, and a page anywhere else."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def refusal(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if is_api(request):
        return error_response(status, code, message)
    template = "413.html" if status == 413 else "refused.html"
    return render(request, template, {"message": message}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        return error_response(400, "bad_request", _("The request is not valid."))
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request):
        return no_such_route(request)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_api(request):
        return error_response(500, "server_error", _("Something went wrong"))
    return defaults.server_error(request)


def error_response(status: int, code: str, message: str) -> HttpResponse:
    """For an answer that no view gives."""
    return JsonResponse({"code": code, "message": message, "details": {}}, status=status)


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    return error_response(404, "not_found", str(exceptions.NotFound.default_detail))
