"""Up to which day the books are known to hold all that Stripe has."""

from datetime import date, timedelta

from django.db.models import Min, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from billing.books.money.card_charges import CardReconciliation
from billing.books.money.payments import Method
from core.models import Pause

# How long after it was made a payment can still wait for its customer.
PAYMENTS_CHANGE = timedelta(days=4)


def covered_until(today: date) -> date:
    """A reconciliation in a pause leaves some things for later, so the next goes over it again."""
    pauses = Pause.objects.all()
    if last := _last_complete():
        day = last.date
        pauses = pauses.filter(Q(lifted_at=None) | Q(lifted_at__gte=last.created_at))
    else:
        cards = Method.objects.filter(kind=Method.Kind.CARD)
        day = min(today, cards.aggregate(first=Min("since_date"))["first"] or today)
    backup = pauses.aggregate(made=Min(Coalesce("backed_up_at", "began_at")))["made"]
    return min(day, timezone.localdate(backup)) if backup else day


def unreconciled_since(today: date) -> date | None:
    """None unless a backup has been restored since the last complete reconciliation."""
    restores, last = Pause.objects.all(), _last_complete()
    if last:
        restores = restores.filter(began_at__gte=last.created_at)
    return covered_until(today) - PAYMENTS_CHANGE if restores.exists() else None


def _last_complete() -> CardReconciliation | None:
    return CardReconciliation.objects.filter(is_complete=True).order_by("pk").last()
