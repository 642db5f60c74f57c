"""Transfers that a statement brought, for whoever enters a payment afterwards."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q
from django.db.models.functions import Coalesce

from billing.books.money.payments import Payment
from billing.payments.bank_statements.entered import PREFIX
from billing.payments.bank_statements.entries import NEAR, days_near
from billing.payments.bank_statements.models import Doubt, StatementLine
from billing.payments.bank_statements.repeats import same_payer
from billing.payments.placing import with_parts
from contracts.models import Contract
from core.db import among
from core.tables.importing import contradiction

# Among a line's numbers: the reference of the row that was found to be this line.
_LAYOUT = "payments"
_BOOKED_WITHIN = timedelta(days=14)


class Reported(NamedTuple):
    """A payment as a row or a clerk gives it."""

    day: date
    amount: int
    supply_point: str
    payer: str = ""
    # Without leading zeros.
    reference: str = ""


class Brought:
    def __init__(self, reports: Sequence[Reported]) -> None:
        lines = StatementLine.objects.filter(
            Q(amount__in=among({each.amount for each in reports})) | Q(references__has_key=_LAYOUT),
            date__in=days_near({each.day for each in reports}, _BOOKED_WITHIN),
            payment__reference__startswith=PREFIX,
        )
        self._claimed: dict[tuple[date, str], StatementLine] = {}
        self._free: dict[int, list[StatementLine]] = defaultdict(list)
        standing = {}
        for line in lines.select_related("payment").order_by("pk"):
            if _LAYOUT in line.references:
                self._note(line)
            elif line.payment and not line.payment.reversed_date:
                self._free[line.amount].append(line)
                standing[line.payment.reference] = line.pk
        # By line: where its money is or may belong, and the customers who have it.
        self._points: dict[int, set[str]] = defaultdict(set)
        self._customers: dict[int, set[int]] = defaultdict(set)
        self._at: dict[str, set[int]] = defaultdict(set)
        if standing:
            self._find_owners(standing, {each.supply_point for each in reports})

    def is_repeat(self, report: Reported) -> bool:
        line = self._claimed.get((report.day, report.reference))
        if line and line.amount != report.amount:
            raise contradiction("amount", report.amount, line.amount)
        return line is not None

    def take(self, report: Reported) -> Payment | None:
        """The payment that this surely is. Each line stands for one report."""
        free = self._free[report.amount]
        that_day = [
            line
            for line in free
            if report.day in (line.date, line.value_date) and not line.needs_check
        ]
        found = [line for line in that_day if report.supply_point in self._points[line.pk]] or [
            line
            for line in that_day
            if _is_named(line, report) and not (report.supply_point and self._customers[line.pk])
        ]
        if not found:
            return None
        free.remove(line := found[0])
        line.references[_LAYOUT] = report.reference
        line.save(update_fields=["references"])
        self._note(line)
        return line.payment

    def like(self, report: Reported) -> list[StatementLine]:
        """Those that it may be."""
        return [line for line in self._free[report.amount] if self._may_be(line, report)]

    def doubt(self, report: Reported) -> bool:
        """Puts the lines that it may be before staff."""
        if like := [line.pk for line in self.like(report)]:
            StatementLine.objects.filter(pk__in=like).update(needs_check=True, doubt=Doubt.ENTERED)
        return bool(like)

    def _may_be(self, line: StatementLine, report: Reported) -> bool:
        if not line.value_date - NEAR <= report.day <= line.date + NEAR:
            return False
        customers = self._customers[line.pk]
        if (
            report.supply_point in self._points[line.pk]
            or customers & self._at[report.supply_point]
        ):
            return True
        is_open = not (customers and report.supply_point) and not (report.payer and line.payer)
        return report.day in (line.date, line.value_date) and (is_open or _is_named(line, report))

    def _note(self, line: StatementLine) -> None:
        for day in line.date, line.value_date:
            self._claimed[day, line.references[_LAYOUT]] = line

    def _find_owners(self, lines: dict[str, int], points: set[str]) -> None:
        parts = with_parts(lines, Payment.Source.TRANSFER).values_list(
            "reference",
            Coalesce(
                "contract__premises__supply_point",
                "expected_from__contract__premises__supply_point",
            ),
            "supply_point",
            Coalesce("contract__customer", "expected_from__customer"),
        )
        for reference, point, likely_point, customer_id in parts:
            self._points[lines[reference]] |= {point or likely_point} - {""}
            self._customers[lines[reference]] |= {customer_id} - {None}
        there = Contract.objects.filter(premises__supply_point__in=points)
        for point, customer_id in there.values_list("premises__supply_point", "customer"):
            self._at[point].add(customer_id)


def _is_named(line: StatementLine, report: Reported) -> bool:
    return report.reference in line.references.values() or bool(
        report.payer and same_payer(report.payer, line.payer)
    )
