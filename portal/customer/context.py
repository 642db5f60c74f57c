from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from contracts.models import Retailer
from core.pause import is_paused
from portal.logins.reach import contracts_of


def site(request: HttpRequest) -> dict[str, object]:
    return {
        "is_sample": SimpleLazyObject(Retailer.objects.filter(is_sample=True).exists),
        "is_restored": SimpleLazyObject(is_paused),
        "has_contract": SimpleLazyObject(lambda: contracts_of(request.user).exists()),
    }
