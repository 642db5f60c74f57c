"""Finds or stores the basis that a tariff's bills share."""

import hashlib
import json
from collections.abc import Iterable

from billing.bills.models import Basis
from billing.rating.tariff import Tariff
from billing.rating.working import clause_numbers, pack
from contracts.models import Retailer, TermsFile

_ISSUER = "code", "name", "registration_number", "postcode", "address", "phone", "is_sample"


def basis_ids(tariffs: Iterable[Tariff]) -> dict[Tariff, int]:
    issuers = {issuer["code"]: issuer for issuer in Retailer.objects.values(*_ISSUER)}
    files = dict(TermsFile.objects.values_list("name", "pk"))
    bases = {
        tariff: _basis(
            tariff, files[tariff.edition.id], dict(issuers[tariff.edition.retailer.code])
        )
        for tariff in tariffs
    }
    stored = Basis.objects.filter(digest__in=[basis.digest for basis in bases.values()])
    ids = dict(stored.values_list("digest", "pk"))
    if new := [basis for basis in bases.values() if basis.digest not in ids]:
        # In one order, so that two workers with the same new rows cannot deadlock.
        Basis.objects.bulk_create(sorted(new, key=lambda b: b.digest), ignore_conflicts=True)
        ids = dict(stored.values_list("digest", "pk"))
    return {tariff: ids[basis.digest] for tariff, basis in bases.items()}


def _basis(tariff: Tariff, terms_id: int, issuer: dict[str, object]) -> Basis:
    clauses = tariff.edition.clauses
    values = {
        "terms_id": terms_id,
        "plan": tariff.plan_code,
        "month": tariff.month,
        "tax_percent": tariff.tax_percent,
        "issuer": issuer,
        "clauses": clauses,
        "working": pack(tariff.change.steps, clause_numbers(clauses)),
    }
    digest = hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()
    return Basis(digest=digest, **values)
