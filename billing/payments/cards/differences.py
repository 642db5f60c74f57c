"""The staff's list of what happened at Stripe and not through Tanebi."""

from datetime import date

from django.db import transaction

from billing.books.money.card_charges import CardCharge, CardDifference
from core.problems import Problem, gettext_noop
from core.reasons import Why

Kind = CardDifference.Kind


def note(
    kind: Kind, reference: str, amount: int, charge: CardCharge | None, on: date, **more: object
) -> None:
    """Once only, however often it is seen."""
    facts = {"amount": amount, "charge": charge, "contract_id": charge and charge.contract_id}
    CardDifference.objects.get_or_create(
        kind=kind, reference=reference, defaults=facts | {"date": on} | more
    )


def note_unknown(charge: CardCharge, on: date) -> None:
    note(Kind.UNKNOWN, charge.intent_id or str(charge.key), charge.amount, charge, on)
    if charge.status in CardCharge.OPEN:
        # It holds up its contract's bills, so it cannot be put aside.
        closed = CardDifference.objects.filter(kind=Kind.UNKNOWN, charge=charge)
        closed.exclude(closed_date=None).update(closed_date=None, closed_by=None, reason="")


def was_left_to_staff(reference: str) -> bool:
    """They may have entered it by hand since, so it is theirs for good."""
    return CardDifference.objects.filter(kind=Kind.NOT_RECORDED, reference=reference).exists()


def end(kind: Kind, on: date, **which: object) -> None:
    """It has put itself right."""
    CardDifference.objects.waiting().filter(kind=kind, **which).update(closed_date=on)


@transaction.atomic
def close(difference: CardDifference, on: date, why: Why) -> None:
    waiting = CardDifference.objects.waiting().filter(pk=difference.pk)
    if not waiting.update(closed_date=on, closed_by=why.user_id, reason=why.reason):
        raise Problem(gettext_noop("This has already been decided."))
