"""What the two files from an earlier system share."""

from collections import defaultdict
from collections.abc import Iterator

from contracts import columns
from contracts.models import Contract
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.reader import Row
from core.tables.spans import YEAR, Span

# It must match a stored contract's, however old that is.
CONTRACT_START = Column(
    "start_date", cells.day, ("契約開始日", "使用開始日"), span=Span(100 * YEAR, YEAR)
)


def with_contracts(rows: list[Row]) -> Iterator[tuple[Row, Contract]]:
    """Where a supply point has had several, the row names one by its first day."""
    found = Contract.objects.filter(
        premises__supply_point__in={row["supply_point"] for row in rows}
    )
    there: dict[str, list[Contract]] = defaultdict(list)
    for contract in found.select_related("premises", "customer").order_by("start_date"):
        there[contract.premises.supply_point].append(contract)
    for row in rows:
        fitting = [
            each
            for each in there[row["supply_point"]]
            if row["start_date"] in (None, each.start_date)
        ]
        if len(fitting) == 1:
            yield row, fitting[0]
        elif there[row["supply_point"]]:
            row.reject(
                "start_date",
                Problem(
                    gettext_noop("Say which contract is meant, by its first day in start_date.")
                ),
            )
        else:
            row.reject("supply_point", columns.unknown_supply_point(row["supply_point"]))
