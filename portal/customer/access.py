"""What every customer page starts with."""

from collections.abc import Callable
from typing import TypeVar

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache

from contracts.models import Contract
from portal.accounts.reach import contracts_of

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def private(view: View) -> View:
    return never_cache(login_required(view))


def choose_contract(request: HttpRequest) -> tuple[Contract, list[Contract]]:
    """The one that the address names, or else the first; and all that the login has."""
    contracts = list(contracts_of(request.user))
    wanted = request.GET.get("contract")
    for contract in contracts:
        if wanted in (None, str(contract.pk)):
            return contract, contracts
    raise Http404
