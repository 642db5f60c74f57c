"""Remembering and forgetting whose a payer's name is."""

from datetime import date

from django.db.models import QuerySet

from billing.payments.bank_statements.models import PayerName
from billing.payments.bank_statements.names import name_key
from contracts.models import Holder


def remembered() -> QuerySet[PayerName]:
    """A name counts for nothing once its holder has passed the contract on."""
    return PayerName.objects.filter(forgotten_date=None, holder__until_date=None).exclude(key="")


def remember(name: str, holder: Holder | None, user_id: int | None) -> PayerName | None:
    """With no holder, it is a name that our own money comes in under."""
    if not (key := name_key(name)) or (holder and not holder.is_present):
        return None
    return remembered().filter(key=key, holder=holder).first() or PayerName.objects.create(
        name=name,
        key=key,
        contract_id=holder.contract_id if holder else None,
        holder=holder,
        created_by_id=user_id,
    )


def forget(name: str, holder_id: int | None, on: date) -> None:
    known = PayerName.objects.filter(key=name_key(name), holder=holder_id, forgotten_date=None)
    known.update(forgotten_date=on)
