"""Finds or stores the basis that a tariff's bills share."""

import hashlib
import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from billing.books.bills import Basis
from billing.rating.steps import clause_numbers, pack
from billing.rating.tariff import Tariff
from contracts.models import Retailer, TermsFile

_ISSUER = "code", "name", "registration_number", "postcode", "address", "phone", "is_sample"


def basis_ids(tariffs: Iterable[Tariff]) -> dict[Tariff, int]:
    issuers = {row[0]: row for row in Retailer.objects.values_list(*_ISSUER)}
    files = dict(TermsFile.objects.values_list("name", "pk"))
    bases = {
        tariff: _basis(tariff, files[tariff.edition.id], issuers[tariff.edition.retailer.code])
        for tariff in tariffs
    }
    stored = Basis.objects.filter(digest__in=[basis["digest"] for basis in bases.values()])
    ids = dict(stored.values_list("digest", "pk"))
    if new := [Basis(**basis) for basis in bases.values() if basis["digest"] not in ids]:
        # In one order, so that two workers with the same new rows cannot deadlock.
        Basis.objects.bulk_create(sorted(new, key=lambda b: b.digest), ignore_conflicts=True)
        ids = dict(stored.values_list("digest", "pk"))
    return {tariff: ids[basis["digest"]] for tariff, basis in bases.items()}


@lru_cache(maxsize=256)
def _basis(tariff: Tariff, terms_id: int, issuer: tuple[object, ...]) -> dict[str, Any]:
    clauses = tariff.edition.clauses
    values = {
        "terms_id": terms_id,
        "plan": tariff.plan_code,
        "month": tariff.month,
        "tax_percent": tariff.tax_percent,
        "issuer": dict(zip(_ISSUER, issuer, strict=True)),
        "clauses": clauses,
        "working": pack(tariff.change.steps, clause_numbers(clauses)),
    }
    digest = hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()
    return {"digest": digest, **values}
