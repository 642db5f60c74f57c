from contracts.models import requests as _requests  # noqa: F401
from contracts.models.contracts import Contract
from contracts.models.customers import Customer
from contracts.models.holders import Holder
from contracts.models.premises import District, Meter, Premises
from contracts.models.retailers import Retailer, TermsFile

__all__ = [
    "Contract",
    "Customer",
    "District",
    "Holder",
    "Meter",
    "Premises",
    "Retailer",
    "TermsFile",
]
