"""Brings in direct debits that the banks have already approved."""

from billing.payments.bank.accounts import CURRENT, ORDINARY, BankAccount
from billing.payments.models import Method
from contracts import columns
from contracts.locks import lock_all_contracts
from contracts.models import Contract
from core.db import among
from core.problems import Problem
from core.tables import cells
from core.tables.importing import Importer, contradiction
from core.tables.reader import BadCell, Column, Row

_TYPES = {
    "1": ORDINARY,
    "普通": ORDINARY,
    "ordinary": ORDINARY,
    "2": CURRENT,
    "当座": CURRENT,
    "current": CURRENT,
}


class MandateImporter(Importer):
    columns = (
        columns.SUPPLY_POINT,
        Column("bank", cells.text(30), ("金融機関コード", "銀行コード", "金融機関"), required=True),
        Column("branch", cells.text(30), ("支店コード", "支店", "記号"), required=True),
        Column("account_type", cells.choice(_TYPES), ("預金種目", "種目"), default=ORDINARY),
        Column("account_number", cells.code(10), ("口座番号", "番号"), required=True),
        Column("holder", cells.text(100), ("口座名義", "預金者名", "名義"), required=True),
        Column("since", cells.day, ("開始日",)),
    )

    def begin(self) -> None:
        lock_all_contracts()

    def store(self, rows: list[Row]) -> int:
        points = {row["supply_point"] for row in rows}
        found = Contract.objects.filter(premises__supply_point__in=points).order_by("start_date")
        facts = found.values_list("premises__supply_point", "pk", "start_date")
        # The latest contract at each supply point.
        contracts = {point: (pk, start) for point, pk, start in facts}
        active = Method.objects.filter(
            contract__in=among(pk for pk, _ in contracts.values()), status=Method.Status.ACTIVE
        )
        known, new = {method.contract_id: method for method in active}, []
        for row in rows:
            with row.checked():
                if row["supply_point"] not in contracts:
                    raise columns.unknown_supply_point(row["supply_point"])
                (contract_id, start), account = contracts[row["supply_point"]], _account(row)
                if earlier := known.get(contract_id):
                    if earlier.details != account._asdict():
                        raise contradiction("account_number", account, earlier)
                    continue
                known[contract_id] = Method(
                    contract_id=contract_id,
                    kind=Method.Kind.DEBIT,
                    status=Method.Status.ACTIVE,
                    since_date=row["since"] or start,
                    details=account._asdict(),
                    novelty=0,
                )
                new.append(known[contract_id])
        return len(Method.objects.bulk_create(new))


def _account(row: Row) -> BankAccount:
    try:
        account = BankAccount.of(
            *(row[n] for n in ("bank", "branch", "account_type", "account_number", "holder"))
        )
        account.check_for_debit()
    except Problem as problem:
        raise BadCell(
            "bank, branch, account_number, holder", problem.template, **problem.values
        ) from None
    return account
