from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from contracts.models import Retailer


def site(request: HttpRequest) -> dict[str, object]:
    return {"is_sample": SimpleLazyObject(Retailer.objects.filter(is_sample=True).exists)}
