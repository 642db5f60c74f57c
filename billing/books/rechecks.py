"""Marks bills to be worked out again. Billing then replaces those that come out differently."""

from django.db.models import Max, Min

from billing.books.bills import BillQuerySet
from billing.books.corrections import Correction
from core.db import fetch
from core.reasons import Why


def recheck(bills: BillQuerySet, why: Why, *, always: bool = False) -> list[int]:
    """Returns the contracts reached. The caller holds the lock on them."""
    spans = (
        bills.periods()
        .order_by()
        .values("contract")
        .annotate(a=Min("start_date"), b=Max("end_date"))
    )
    if not spans.exists():
        return []
    correction = Correction.objects.create(reason=why.reason, created_by_id=why.user_id)
    sql, params = spans.query.sql_with_params()
    rows = fetch(
        "INSERT INTO billing_recheck (correction_id, always, contract_id, first_date, last_date)"
        f" SELECT %s, %s, spans.* FROM ({sql}) spans RETURNING contract_id",
        [correction.pk, always, *params],
    )
    return sorted(row[0] for row in rows)
