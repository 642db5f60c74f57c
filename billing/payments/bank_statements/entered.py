"""Money that staff entered, or imported as payments, before the statement came."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db.models import F, Sum

from billing.books.money.deposits import Deposit, Movement
from billing.books.money.payments import Payment
from billing.payments.bank_statements.entries import NEAR, days_near
from billing.payments.bank_statements.matching import Owner
from billing.payments.bank_statements.models import StatementLine
from billing.payments.bank_statements.repeats import same_payer
from core.db import among

# It begins the reference of each payment that a statement made.
PREFIX = "statement-"


class Entered:
    def __init__(self, lines: Sequence[StatementLine]) -> None:
        days = days_near({day for each in lines for day in (each.date, each.value_date)})
        found = Payment.objects.filter(
            source=Payment.Source.TRANSFER, date__in=days, reversed_date=None, via_agency=False
        ).exclude(reference__startswith=PREFIX)
        taken = StatementLine.objects.filter(
            payment__date__in=days, outcome=StatementLine.Outcome.ENTERED
        )
        gone = set(taken.values_list("payment", flat=True))
        parts: dict[tuple[date, str], list[Payment]] = defaultdict(list)
        for part in found.select_related("expected_from").order_by("pk"):
            parts[part.date, part.reference].append(part)
        self._wholes: dict[int, list[list[Payment]]] = defaultdict(list)
        for whole in parts.values():
            if whole[0].pk not in gone:
                self._wholes[sum(part.amount for part in whole)].append(whole)
        self._deposits = _deposits({each.amount for each in lines}, days)

    def take(self, line: StatementLine, candidates: list[Owner]) -> Payment | None:
        """The payment that this line surely is. Each stands for one line."""
        that_day = self._that_day(line)
        found = [whole for whole in that_day if _is_theirs(whole, candidates)] or [
            whole for whole in that_day if _is_named(whole[0], line)
        ]
        if not found:
            return None
        self._wholes[line.amount].remove(found[0])
        return found[0][0]

    def has_like(self, line: StatementLine, candidates: list[Owner], *, is_known: bool) -> bool:
        """Theirs from about that day or, where the payer is not known, anyone's from that day."""
        if not is_known and any(not (w[0].payer and line.payer) for w in self._that_day(line)):
            return True
        return any(
            line.value_date - NEAR <= whole[0].date <= line.date + NEAR
            and _is_theirs(whole, candidates)
            for whole in self._wholes[line.amount]
        )

    def has_deposit(self, line: StatementLine, candidates: list[Owner]) -> bool:
        return any((each.contract_id, line.amount) in self._deposits for each in candidates)

    def _that_day(self, line: StatementLine) -> list[list[Payment]]:
        days = line.date, line.value_date
        return [whole for whole in self._wholes[line.amount] if whole[0].date in days]


def _is_theirs(whole: list[Payment], candidates: list[Owner]) -> bool:
    ids = {p.expected_from.contract_id if p.expected_from else None for p in whole if p.is_ahead}
    ids |= {part.contract_id for part in whole}
    return any(each.contract_id in ids for each in candidates)


def _is_named(payment: Payment, line: StatementLine) -> bool:
    return payment.reference.lstrip("0") in line.references.values() or bool(
        payment.payer and same_payer(payment.payer, line.payer)
    )


def _deposits(amounts: set[int], days: set[date]) -> set[tuple[int, int]]:
    """Each contract with what its deposit lacks, or has just been given."""
    received = Movement.objects.filter(
        kind=Movement.Kind.RECEIVED, date__in=days, amount__in=among(amounts)
    )
    asked = Deposit.objects.filter(closed_date=None, guarantor="").annotate(
        short=F("amount") - Sum("movements__amount", default=0)
    )
    lacking = set(asked.filter(short__in=amounts).values_list("contract", "short"))
    return lacking | set(received.values_list("deposit__contract", "amount"))
