"""Payments by transfer or at the counter."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.collections.models import Pause
from billing.collections.pausing import bill_agencys_fee
from billing.payments.models import Payment
from billing.payments.placing import with_parts
from billing.payments.recording import record
from contracts import columns
from contracts.locks import lock_all_contracts
from contracts.models import Contract, Retailer
from core.db import fetch
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.importing import Importer, contradiction
from core.tables.reader import BadCell, Column, Row

_CANDIDATES = """
SELECT p.supply_point, c.id, cu.retailer_id, c.start_date,
       ARRAY(SELECT amount FROM billing_openitem WHERE contract_id = c.id AND amount > 0)
       || ARRAY(SELECT amount FROM billing_payment WHERE contract_id = c.id
                AND source = 'write_off' AND reversed_date IS NULL)
FROM contracts_premises p JOIN contracts_contract c ON c.premises_id = p.id
JOIN contracts_customer cu ON cu.id = c.customer_id
WHERE p.supply_point = ANY(%s) ORDER BY c.start_date
"""


class Candidate(NamedTuple):
    contract_id: int
    retailer_id: int
    start_date: date
    # With what was written off, which they may yet pay.
    debts: list[int]


def sole_retailer_id() -> int | None:
    found = list(Retailer.objects.values_list("pk", flat=True)[:2])
    return found[0] if len(found) == 1 else None


class PaymentImporter(Importer):
    columns = (
        Column(
            "supply_point",
            columns.supply_point,
            columns.SUPPLY_POINT.headings,
            expected=True,
            default="",
        ),
        Column("date", cells.day, ("入金日", "支払日", "収納日", "日付"), required=True),
        Column("amount", cells.yen, ("入金額", "金額", "支払額"), required=True),
        Column(
            "reference",
            cells.code(100),
            ("照会番号", "入金番号", "取引番号", "参照番号"),
            required=True,
        ),
        Column("payer", cells.text(100), ("振込依頼人名", "依頼人名", "支払者"), default=""),
        Column("retailer_delay", cells.flag, ("当社都合",), default=False),
        Column("via_agency", cells.flag, ("回収会社経由",), default=False),
    )

    def begin(self) -> None:
        lock_all_contracts()
        self._sole_retailer_id = sole_retailer_id()
        self._in_suspense = 0
        self._today = timezone.localdate()

    def store(self, rows: list[Row]) -> int:
        known: dict[str, Payment] = {}
        for part in with_parts((row["reference"] for row in rows), Payment.Source.TRANSFER):
            # A row is compared with the whole, however it has been split since.
            whole = known.setdefault(part.reference, part)
            whole.amount += part.amount * (whole is not part)
        candidates: dict[str, list[Candidate]] = defaultdict(list)
        for point, *values in fetch(_CANDIDATES, [list({row["supply_point"] for row in rows})]):
            candidates[point].append(Candidate(*values))
        new = []
        for row in rows:
            with row.checked():
                if earlier := known.get(row["reference"]):
                    _check_same(row, earlier)
                else:
                    new.append(self._payment(row, candidates[row["supply_point"]]))
                    known[row["reference"]] = new[-1]
        record(new, self._today)
        return len(new)

    def notes(self) -> list[str]:
        message = _("Payments that match nobody and wait in suspense: %(count)s.")
        return [message % {"count": self._in_suspense}] if self._in_suspense else []

    def _payment(self, row: Row, candidates: list[Candidate]) -> Payment:
        if row["via_agency"]:
            candidates = _with_an_agency(candidates) or candidates
        owner = _owner(candidates, row["date"], row["amount"])
        if row["via_agency"]:
            self._bill_agencys_fee(owner, row["date"])
        self._in_suspense += owner is None
        return Payment(
            retailer_id=owner.retailer_id if owner else self._sole_retailer_id,
            contract_id=owner.contract_id if owner else None,
            source=Payment.Source.TRANSFER.value,
            counted_date=row["date"],
            excused=row["retailer_delay"],
            via_agency=row["via_agency"],
            **{
                name: row[name] for name in ("reference", "date", "amount", "supply_point", "payer")
            },
        )

    def _bill_agencys_fee(self, owner: Candidate | None, day: date) -> None:
        if owner is None:
            raise BadCell("via_agency", gettext_noop("There is no such contract."))
        try:
            bill_agencys_fee(Contract.objects.get(pk=owner.contract_id), day, self._today)
        except Problem as problem:
            raise BadCell("via_agency", problem.template, **problem.values) from None


def _with_an_agency(candidates: list[Candidate]) -> list[Candidate]:
    pauses = Pause.objects.filter(contract__in=[each.contract_id for each in candidates])
    handed = set(pauses.filter(kind=Pause.Kind.AGENCY).values_list("contract", flat=True))
    return [each for each in candidates if each.contract_id in handed]


def _owner(candidates: list[Candidate], day: date, amount: int) -> Candidate | None:
    """Where occupants have changed, money goes to one only when it is plainly theirs."""
    if len(candidates) == 1:
        return candidates[0]
    begun = [each for each in candidates if each.start_date <= day]
    owing = [each for each in begun if each.debts]
    exact = [each for each in owing if amount in (*each.debts, sum(each.debts))]
    if len(exact) == 1:
        # So that a second such payment in the same file is not taken for theirs too.
        exact[0].debts[:] = _without(exact[0].debts, amount)
        return exact[0]
    return begun[-1] if begun and owing in ([], begun[-1:]) else None


def _without(debts: list[int], amount: int) -> list[int]:
    if amount not in debts:
        return []
    place = debts.index(amount)
    return debts[:place] + debts[place + 1 :]


def _check_same(row: Row, earlier: Payment) -> None:
    for column in "supply_point", "date", "amount":
        if row[column] != getattr(earlier, column):
            raise contradiction(column, row[column], getattr(earlier, column))
