"""Brings in contracts that already exist. They are facts, so no application checks apply."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from contracts import columns
from contracts.doubts import Doubts
from contracts.editions import retailer_of, stored_catalogue
from contracts.import_batch import Known
from contracts.importers import SupplyPointImporter
from contracts.locks import lock_contracts
from contracts.models import Contract, Customer, District, Holder, Meter, Premises, Retailer
from contracts.models.contracts import can_follow
from contracts.terms.edition import Edition
from contracts.terms.volumes import M3
from core.batches import batched
from core.bulk import analyze, check_keys_meanwhile
from core.db import among_texts
from core.fonts import check_printable
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.importing import refuse_differences
from core.tables.reader import BadCell, Row, in_column
from core.tables.spans import NEAR, Span, history
from core.text import katakana, search_key

# Enough rows to reserve a batch's ids.
_FIRST_PART = 20
_PART = 2500


_name = cells.text(100)


def _kana(cell: str) -> str:
    return _name(katakana(cell))


class ContractImporter(SupplyPointImporter):
    columns = (
        columns.SUPPLY_POINT,
        columns.STORED_PLAN,
        Column(
            "name",
            _name,
            ("氏名", "お名前", "名前", "契約者名", "お客さま名", "お客様名", "名義"),
            required=True,
        ),
        Column(
            "kana", _kana, ("フリガナ", "ふりがな", "カナ", "氏名カナ", "カナ氏名"), required=True
        ),
        Column("postcode", cells.digits(7), ("郵便番号", "〒"), required=True),
        Column("address", cells.text(200), ("住所", "ご使用場所", "使用場所"), required=True),
        Column("meter", cells.code(30), columns.METER_HEADINGS, required=True, keeps_zeros=True),
        Column(
            "start_date",
            cells.day,
            ("使用開始日", "開始日", "契約開始日", "供給開始日"),
            required=True,
            span=Span(ahead=92),
        ),
        Column(
            "start_value",
            columns.index,
            ("開始指示数", "開始時指示数", "開始指針", "初期指示数"),
            required=True,
            unit=columns.M3,
            adapt=columns.for_tenths,
        ),
        columns.OPENS,
        Column("end_date", cells.day, ("使用終了日", "終了日", "解約日"), span=NEAR),
        columns.METER_DIGITS,
        Column("email", cells.email, ("メールアドレス", "メール", "Eメール"), default=""),
        Column("phone", cells.code(20), ("電話番号", "電話"), default=""),
        Column(
            "customer_number",
            cells.code(30),
            ("お客さま番号", "お客様番号", "顧客番号"),
            keeps_zeros=True,
        ),
        columns.DISCOUNT,
        columns.DISCOUNT_SINCE,
        columns.USE,
        Column("reading_day", cells.whole(1, 31), ("検針基準日", "基準日", "検針日", "定例検針日")),
        Column("district", cells.text(50), ("検針区域", "検針区")),
        columns.METER_EXPIRES,
        columns.PRESSURE,
        Column(
            "last_survey",
            cells.day,
            ("前回調査日", "消費機器調査日", "最終調査日"),
            span=history(5),
        ),
        Column(
            "previous_usage",
            cells.whole(0, columns.MAX_INDEX),
            ("前回使用量", "前月使用量"),
            unit=columns.M3,
            adapt=columns.for_tenths,
        ),
        columns.ANNUAL_VOLUME,
    )

    contested = (
        *("supply_point", "meter_serial", "customer_number", "district_name"),
        *("contract_start", "one_contract_a_day"),
    )

    def begin(self) -> None:
        super().begin()
        self._catalogue = stored_catalogue()
        self._retailers: dict[str, Retailer] = {}
        self._offered: set[tuple[str, str]] = set()
        self._doubts = Doubts()
        self._districts = {(d.retailer_id, d.name): d for d in District.objects.all()}

    def lock(self, rows: list[Row]) -> None:
        """A customer who gains a contract must not lose another to a name change meanwhile."""
        super().lock(rows)
        if numbers := {row["customer_number"] for row in rows} - {None}:
            theirs = Contract.objects.filter(customer__number__in=among_texts(numbers))
            lock_contracts(theirs.values_list("pk", flat=True))

    def store(self, rows: list[Row]) -> int:
        """The database checks the last batch's keys while Python checks these rows."""
        known, ordered = Known(rows), _earlier_occupants_first(rows)
        stored = self._store_part(islice(ordered, _FIRST_PART), known)
        if len(rows) > _FIRST_PART:
            check_keys_meanwhile()
        return stored + sum(self._store_part(each, known) for each in batched(ordered, _PART))

    def _store_part(self, rows: Iterable[Row], known: Known) -> int:
        stored = 0
        for row in rows:
            with row.checked():
                stored += self._store_row(row, known)
        known.save()
        return stored

    def notes(self) -> list[str]:
        return self._doubts.notes()

    def finish(self, stored: int) -> None:
        if stored >= 1000:
            analyze(Customer, Premises, Meter, Contract, Holder)

    def check_follows(self, row: Row, earlier: Contract) -> None:
        """For a layer that knows the readings to compare the row with the contract before it."""

    def make_way(self, vacancy: Contract, row: Row) -> None:
        """For such a layer to end a landlord's contract before the row's first day."""

    def check_new_details(self, row: Row, names: Iterable[str]) -> None:
        """Only what is about to be stored, so that an old record never blocks its own file."""
        for name in names:
            try:
                check_printable(row[name] or "")
            except Problem as problem:
                row.reject(name, problem)

    def _store_row(self, row: Row, known: Known) -> bool:
        retailer = self._retailer(row)
        edition = self._catalogue.in_force(row["plan"], row["start_date"])
        columns.apply_metering(row, edition.metering, index="start_value", usage="previous_usage")
        _check_row(row)
        known.respell(row, retailer)
        others = known.contracts[row["supply_point"]]
        if not columns.is_national(row["supply_point"]):
            _check_own_number(row, self._catalogue.newest(row["plan"]), retailer, others)
        if same := next((c for c in others if c.start_date == row["start_date"]), None):
            _check_same(row, same)
            return False
        for other in others:
            if other.is_vacancy:
                self.make_way(other, row)
            _check_no_overlap(row, other)
        if earlier := [other for other in others if other.start_date < row["start_date"]]:
            self.check_follows(row, max(earlier, key=lambda other: other.start_date))
        customer = known.customers.get((retailer.pk, row["customer_number"]))
        if customer:
            refuse_differences(row, {"name": customer.name})
            customer = customer.merged_into or customer
        self.check_new_details(row, known.new_details(row, customer))
        if row.problems:
            return False
        known.add(row, retailer, customer, self._district(row, retailer))
        self._doubts.see(row, self._catalogue.plan(row["plan"]))
        return True

    def _retailer(self, row: Row) -> Retailer:
        plan = row["plan"]
        if (plan, row["discount"]) in self._offered:
            return self._retailers[plan]
        with in_column("plan"):
            edition = self._catalogue.newest(plan)
        if row["discount"] not in ("", *(offered := edition.plans[plan].discounts)):
            named = {search_key(each.name): code for code, each in offered.items()}
            row.values["discount"] = named.get(search_key(row["discount"]), row["discount"])
        with in_column("discount"):
            edition.plans[plan].check_discount(row["discount"])
        self._offered.add((plan, row["discount"]))
        if plan not in self._retailers:
            self._retailers[plan] = retailer_of(edition)
        return self._retailers[plan]

    def _district(self, row: Row, retailer: Retailer) -> District | None:
        day = row["reading_day"]
        if not (day or row["district"]):
            return None
        # Stored, so it must not follow the importer's language.
        name = row["district"] or f"{day}日検針"
        district = self._districts.get((retailer.pk, name))
        if district:
            refuse_differences(row, {"reading_day": district.base_day})
            return district
        if not day:
            raise BadCell("reading_day", gettext_noop("A new district needs its reading day."))
        district = District.objects.create(retailer=retailer, name=name, base_day=day)
        return self._districts.setdefault((retailer.pk, name), district)


class AcceptedContractImporter(ContractImporter):
    """For an application, whose details were checked when it came in."""

    def check_new_details(self, row: Row, names: Iterable[str]) -> None:
        pass


def check_fits_dial(column: str, value: M3 | None, digits: int | None) -> None:
    if value and digits and value >= 10**digits:
        raise BadCell(
            column,
            gettext_noop("%(value)s does not fit a dial of %(digits)s digits. Check both."),
            value=value,
            digits=digits,
        )


def _check_row(row: Row) -> None:
    check_fits_dial("start_value", row["start_value"], row["meter_digits"])
    if row["end_date"] and row["end_date"] < row["start_date"]:
        raise BadCell("end_date", gettext_noop("The last day is before the first."))


def _check_own_number(
    row: Row, edition: Edition, retailer: Retailer, there: list[Contract]
) -> None:
    if not edition.retailer.own_numbers:
        with in_column("supply_point"):
            columns.supply_point(row["supply_point"])
    # Files name a place by its number alone, so two suppliers cannot both use one.
    if any(each.customer.retailer_id != retailer.pk for each in there):
        raise BadCell(
            "supply_point",
            gettext_noop("Another retailer here uses that number. Put a letter in front of yours."),
        )


def _check_same(row: Row, stored: Contract) -> None:
    customer, premises = stored.customer, stored.premises
    if row["customer_number"] not in (None, customer.number):
        # The same file again, after two records of one person were merged.
        customer = customer.merged.filter(number=row["customer_number"]).first() or customer
    elif any(
        row[name] and row[name] != getattr(customer, name) for name in ("kana", "email", "phone")
    ):
        customer = customer.merged.filter(name=row["name"]).first() or customer
    if customer.name != row["name"]:
        # The same file again, after a name change.
        earlier = Customer.objects.filter(holdings__contract=stored.pk, name=row["name"])
        customer = earlier.first() or customer
    refuse_differences(
        row,
        {
            "plan": stored.plan,
            "name": customer.name,
            "kana": customer.kana,
            "postcode": premises.postcode,
            "address": premises.address,
            "meter": stored.first_meter.serial,
            "start_value": stored.start_value,
            "opens": stored.opens,
            "end_date": stored.end_date,
            "discount": stored.discount,
            "discount_since": stored.discount_since,
            "customer_number": customer.number,
            "email": customer.email,
            "phone": customer.phone,
            "meter_digits": stored.first_meter.digits,
            "meter_expires": stored.first_meter.expiry_month,
            "pressure": stored.first_meter.pressure,
            "last_survey": premises.last_survey_date,
            "previous_usage": stored.previous_usage,
            "reading_day": stored.district and stored.district.base_day,
            "district": stored.district and stored.district.name,
        },
    )
    for name in "annual_volume", "use":
        if row[name]:
            refuse_differences(row, {name: getattr(stored, name)})


def _check_no_overlap(row: Row, other: Contract) -> None:
    if other.start_date < row["start_date"]:
        fits = can_follow(other.end_date, row["start_date"], row["opens"])
    else:
        fits = other.can_follow(row["end_date"])
    if not fits:
        raise BadCell(
            "start_date",
            gettext_noop(
                "It overlaps this supply point's contract from %(start)s. Import the earlier"
                " one's last reading, or give its end_date. Only a move-in can share that day."
            ),
            start=other.start_date,
        )


def _earlier_occupants_first(rows: list[Row]) -> Iterator[Row]:
    """A contract takes facts over from the one before it. Other rows keep their places."""
    at: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row["start_date"]):
        at[row["supply_point"]].append(row)
    return (at[row["supply_point"]].pop(0) for row in rows)
