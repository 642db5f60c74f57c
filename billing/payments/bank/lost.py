"""A debit file that was written after the backup that has been restored. Its result rebuilds it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from django.utils import timezone

from billing.books.money.bank_files import CANCELLED, ITEM_COLUMNS, Batch, DebitItem
from billing.books.money.payments import Method
from billing.books.money.zengin import Entry
from billing.payments.bank.asked import Asked
from billing.receivables.clearance.facts import Facts
from billing.receivables.ways_to_pay import Owed, Way, delay_is_ours
from contracts.locks import BLOCK_SIZE
from core.batches import batched
from core.bulk import copy_rows
from core.db import among
from core.models import Pause
from core.problems import Problem, gettext_noop

# For this long after a restore, a result that fits no request is believed.
_BELIEVED = timedelta(days=180)


def may_be_lost() -> bool:
    return Pause.objects.filter(began_at__gte=timezone.now() - _BELIEVED).exists()


def nearest_day(month_day: str, on: date) -> date:
    days = []
    for year in on.year - 1, on.year, on.year + 1:
        with suppress(ValueError):
            days.append(date(year, int(month_day[:2]), int(month_day[2:])))
    if not days:
        raise Problem(gettext_noop("“%(cell)s” is not a month and day."), cell=month_day)
    return min(days, key=lambda day: abs(day - on))


def rebuild(batch: Batch, debits: list[Entry], on: date) -> Iterator[Asked]:
    """A contract's id may have been given out again since, so the account must agree too."""
    for block in batched(debits, BLOCK_SIZE):
        ids = [each.customer_number for each in block]
        mandates = Method.objects.filter(
            kind=Method.Kind.DEBIT,
            contract__in=among(ids),
            contract__customer__retailer=batch.retailer_id,
        )
        known = {
            (each.contract_id, each.details["bank"], each.details["number"]): each
            for each in mandates.order_by("pk")
        }
        now, items = Facts(ids, on), []
        for debit in block:
            pk, amount = debit.customer_number, debit.amount
            if (method := known.get((pk, debit.bank, debit.number))) is None:
                yield Asked(pk, amount, 0, False, payer=debit.holder)
                continue
            bills = [each.owed for each in now.open_bills[pk] if each.way is not Way.SLIP]
            covered = list(_covered(bills, amount, batch.date))
            ours = not covered or delay_is_ours(covered)
            items += [
                (batch.pk, pk, bill.bill_id, method.pk, bill.amount, ours, CANCELLED)
                for bill in covered
            ]
            yield Asked(pk, amount, method.pk, ours, holder_id=method.holder_id)
        # As in a cancelled file, they hold back no bill until the result is put on them.
        copy_rows(DebitItem, [*ITEM_COLUMNS, "result"], items)


def _covered(bills: list[Owed], amount: int, day: date) -> Iterator[Owed]:
    for bill in bills:
        if amount > 0 and bill.obligation_date <= day:
            yield bill._replace(amount=min(amount, bill.amount))
            amount -= bill.amount
