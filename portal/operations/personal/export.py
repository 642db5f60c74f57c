"""What a customer is given of their records."""

from typing import Any

from django.db.models import Model

from contracts.models import Customer
from core.personal import DECLARED, Scope, all_parts, holds_words

_DIGITS_SHOWN = 3


def personal_data(
    customer: Customer, *, mask_accounts: bool = False
) -> dict[str, list[dict[str, Any]]]:
    """Where a contract has changed hands, only what is this holder's."""
    scope, data = Scope([customer.pk], for_export=True), {}
    for part in all_parts():
        if part.exported is None:
            continue
        rows = list(scope.rows(part.model, part).order_by("pk").values(*_columns(part.model)))
        for name in part.accounts if mask_accounts else ():
            rows = [row | {name: _masked(row[name])} for row in rows]
        data[str(part.model._meta.model_name)] = rows
    logins = customer.accesses.values_list("user__email", flat=True)
    return data | {"login": [{"email": email} for email in logins]}


def _columns(model: type[Model]) -> list[str]:
    """Words that nobody has declared stay out."""
    allowed = {name for part in DECLARED[model] for name in part.shown + part.plain}
    hidden = {name for part in DECLARED[model] for name in part.withheld + part.internal}
    return [
        field.attname
        for field in model._meta.fields
        if field.name in allowed or not (field.name in hidden or holds_words(field))
    ]


def _masked(account: Any) -> Any:
    if isinstance(account, str):
        return account[-_DIGITS_SHOWN:].rjust(len(account), "*")
    if account and "number" in account:
        return account | {"number": _masked(account["number"])}
    return account
