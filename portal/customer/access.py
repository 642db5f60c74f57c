"""What every customer page starts with."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache

from contracts.models import Contract
from core.wording import say
from portal.logins.reach import contracts_of
from portal.web import limits
from portal.web.error_pages import refusal

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def private(view: View) -> View:
    @wraps(view)
    def counted(request: HttpRequest, *args: Any, **keys: Any) -> HttpResponseBase:
        try:
            if request.method == "POST":
                limits.count_change(request.user.pk)
        except limits.TooOften as problem:
            return refusal(request, 429, "throttled", say(problem))
        return view(request, *args, **keys)

    return cast(View, never_cache(login_required(counted)))


def choose_contract(request: HttpRequest) -> tuple[Contract, list[Contract]]:
    """The one that the address names, or else the first; and all that the login has."""
    contracts = list(contracts_of(request.user))
    wanted = request.GET.get("contract")
    for contract in contracts:
        if wanted in (None, str(contract.pk)):
            return contract, contracts
    raise Http404
