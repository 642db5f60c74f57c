"""A form that shows what was entered before it commits."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.problems import Problem
from core.wording import say
from portal.forms.requests import RequestForm
from portal.web.limits import TooOften


def confirmed(
    request: HttpRequest,
    form: RequestForm,
    context: dict[str, Any],
    check: Callable[[], dict[str, Any]],
    commit: Callable[[], HttpResponse],
) -> HttpResponse:
    """`check` refuses what it can before the confirming step, and adds to that step's page."""
    context, status = context | {"form": form}, 200
    if form.is_valid() and "change" not in request.POST:
        try:
            if "confirm" in request.POST:
                with transaction.atomic():
                    return commit()
            context |= check() | {"summary": list(form.summary()), "confirming": True}
        except Problem as problem:
            form.add_error(None, say(problem))
            status = 429 if isinstance(problem, TooOften) else 200
    return render(request, "requests/form.html", context, status=status)
