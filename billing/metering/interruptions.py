"""Supply interruptions, entered once for an area or for some premises."""

from billing.books.bills import Bill, BillQuerySet
from billing.books.rechecks import recheck
from billing.facts.readings import Interruption
from contracts.locks import lock_all_contracts
from contracts.models import Contract
from core.reasons import Why


def record_interruption(interruption: Interruption, why: Why) -> list[int]:
    """Store a new or changed one. Periods that are already billed are corrected."""
    lock_all_contracts()
    reached = _bills_during(interruption)
    if before := Interruption.objects.filter(pk=interruption.pk).first():
        reached |= _bills_during(before)
    interruption.save()
    return recheck(reached, why)


def withdraw_interruption(interruption: Interruption, why: Why) -> list[int]:
    lock_all_contracts()
    Interruption.objects.filter(pk=interruption.pk).delete()
    return recheck(_bills_during(interruption), why)


def _bills_during(interruption: Interruption) -> BillQuerySet:
    area = interruption.area
    # A house is without gas whichever retailer's customer lives there.
    inside = (area.contracts() | Contract.objects.filter(premises__in=area.premises_ids)).values(
        "pk"
    )
    bills = Bill.objects.filter(contract__in=inside, end_date__gt=interruption.stopped_date)
    back = interruption.restored_date
    return bills.filter(start_date__lte=back) if back else bills
