"""The file of charges and credits."""

import re
from collections import defaultdict
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.books.ledger import LedgerAccount
from billing.books.sundries.models import SundryCharge, SundryItem
from billing.charging import charges
from contracts import columns
from contracts.editions import stored_catalogue
from contracts.importers import SupplyPointImporter
from contracts.models import Contract, Holder
from core.db import among, among_texts
from core.fonts import check_printable
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import Remark, refuse_differences
from core.tables.reader import BadCell, Row, in_column
from core.tables.spans import YEAR, Span
from core.text import fold

_SIGNED = re.compile(r"[-−▲△](.+)|\((.+)\)|(.+)-")
_NEEDED = "plan stage start_date end_date premises__supply_point customer__retailer".split()
_UNUSUAL_YEN = 500_000
_TAX_PERCENTS = {
    "10": 10,
    "10%": 10,
    "8": 8,
    "8%": 8,
    "0": 0,
    "0%": 0,
    "非課税": 0,
    "不課税": 0,
    "対象外": 0,
}


def printable_name(cell: str) -> str:
    check_printable(name := cells.text(60)(cell))
    return name


def _signed_yen(cell: str) -> int:
    minus = _SIGNED.fullmatch(fold(cell))
    return -cells.yen("".join(minus.groups(""))) if minus else cells.yen(cell)


class ChargeImporter(SupplyPointImporter):
    """A name that is in the retailer's catalogue takes its account and rate from there."""

    columns = (
        columns.SUPPLY_POINT,
        Column(
            "reference",
            cells.code(100),
            ("管理番号", "照会番号", "伝票番号", "参照番号"),
            required=True,
            keeps_zeros=True,
        ),
        Column("name", printable_name, ("品名", "名称", "項目", "項目名", "品目"), required=True),
        Column(
            "amount", _signed_yen, ("金額", "税込金額", "月額"), required=True, unit=columns.YEN
        ),
        Column(
            "date",
            cells.day,
            ("日付", "発生日", "開始日", "計上日"),
            required=True,
            span=Span(20 * YEAR, YEAR),
        ),
        Column("monthly", cells.flag, ("毎月", "継続"), default=False),
        Column("until", cells.day, ("終了日", "最終日"), span=Span(YEAR, 20 * YEAR)),
        Column("tax_percent", cells.choice(_TAX_PERCENTS), ("税率", "消費税率"), unit=("%",)),
        Column("total", _signed_yen, ("総額", "分割総額", "残額"), unit=columns.YEN),
    )

    def begin(self) -> None:
        super().begin()
        self._today, self._catalogue = timezone.localdate(), stored_catalogue()
        self._items = {(i.retailer_id, fold(i.name)): i for i in SundryItem.objects.all()}
        self._large = Remark(_("Unusually large amounts: %(count)s. Check rows %(rows)s."))
        self._after_leaving = Remark(
            _("For customers who had left by that date: %(count)s. Check rows %(rows)s.")
        )

    def store(self, rows: list[Row]) -> int:
        points = among_texts({row["supply_point"] for row in rows})
        there: dict[str, list[Contract]] = defaultdict(list)
        found = Contract.objects.filter(premises__supply_point__in=points).order_by("start_date")
        for each in found.select_related("premises", "customer").only(*_NEEDED):
            there[each.premises.supply_point].append(each)
        ids = among(each.pk for group in there.values() for each in group)
        present = Holder.objects.filter(contract__in=ids, until_date=None)
        holders = {each.contract_id: each for each in present}
        stored = SundryCharge.objects.filter(contract__in=ids).select_related("contract__premises")
        known = {_key(c.contract.premises.supply_point, c.reference): c for c in stored}
        new = []
        for row in rows:
            with row.checked():
                key = _key(row["supply_point"], row["reference"])
                if key in known:
                    _check_same(row, known[key])
                    continue
                contract = _contract_for(row, there[row["supply_point"]])
                charge = self._charge(row, contract, holders[contract.pk])
                with in_column("date"):
                    charges.check_can_take(charge)
                new.append(known.setdefault(key, charge))
                if abs(row["amount"]) > _UNUSUAL_YEN:
                    self._large.add(row)
                if row["date"] > (contract.end_date or date.max):
                    self._after_leaving.add(row)
        charges.add(new, self._today)
        return len(new)

    def notes(self) -> list[str]:
        return [*self._large, *self._after_leaving]

    def _charge(self, row: Row, contract: Contract, holder: Holder) -> SundryCharge:
        if not row["monthly"] and row["date"] < (holder.since_date or date.min):
            raise BadCell(
                "date",
                gettext_noop(
                    "The contract changed hands on %(date)s. If the present holder is to have this,"
                    " give that day or a later one."
                ),
                date=holder.since_date,
            )
        amount, item = (
            row["amount"],
            self._items.get((contract.customer.retailer_id, fold(row["name"]))),
        )
        if item and item.sign * amount < 0:
            raise BadCell(
                "amount",
                gettext_noop("Its sign differs from the catalogue's. Only a credit is negative."),
            )
        percent = row["tax_percent"]
        if percent is None:
            terms = self._catalogue.in_force(contract.plan, self._today)
            percent = item.tax_percent if item else int(terms.tax.percent_on(self._today))
        usual = LedgerAccount.SUNDRY if amount > 0 else LedgerAccount.ALLOWANCES
        return SundryCharge(
            contract=contract,
            holder=holder,
            reference=row["reference"],
            name=row["name"],
            amount=amount,
            total=_total(row),
            tax_percent=percent,
            account=item.account if item else usual,
            condition=item.condition if item and row["monthly"] else "",
            date=row["date"],
            until_date=row["until"],
        )


def _key(point: str, reference: str) -> tuple[str, str]:
    """A spreadsheet drops the zeros in front of a number."""
    return point, reference.lstrip("0") if reference.isdecimal() else reference


def _contract_for(row: Row, contracts: list[Contract]) -> Contract:
    """The one that had last begun by its date."""
    if not contracts:
        raise columns.unknown_supply_point(row["supply_point"])
    return next((c for c in reversed(contracts) if c.start_date <= row["date"]), contracts[0])


def _total(row: Row) -> int | None:
    for name in "until", "total":
        if row[name] and not row["monthly"]:
            raise BadCell(name, gettext_noop("This is only for a row whose monthly is 1."))
    if row["total"] and (row["until"] or row["total"] // row["amount"] < 1):
        raise BadCell(
            "total",
            gettext_noop("Instalments need a total that is at least one of them, and no until."),
        )
    return int(row["amount"]) if not row["monthly"] else row["total"]


def _check_same(row: Row, stored: SundryCharge) -> None:
    """Its last day is left out, since a name change may have set that."""
    facts = {name: getattr(stored, name) for name in ("name", "amount", "date")}
    refuse_differences(row, facts)
    given_back = stored.given_back * (stored.amount > 0)
    if _total(row) != (None if stored.total is None else stored.total + given_back):
        raise Problem(
            gettext_noop("This reference is stored with other values of monthly or total.")
        )
    if row["tax_percent"] is not None:
        refuse_differences(row, {"tax_percent": stored.tax_percent})
