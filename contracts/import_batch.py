"""The records behind one batch of rows in a file of contracts."""

from collections import defaultdict
from typing import Any

from contracts.models import Contract, Customer, District, Meter, Premises, Retailer
from core.bulk import Pending
from core.db import among_texts
from core.tables.reader import Row
from core.text import as_stored


class Known:
    """The records that a batch touches: those stored already, and those that it adds."""

    def __init__(self, rows: list[Row]) -> None:
        points = {row["supply_point"] for row in rows}
        numbers = {row["customer_number"] for row in rows} - {None}
        numbers |= {number.lstrip("0") for number in numbers}
        self._premises = {
            p.supply_point: p for p in Premises.objects.filter(supply_point__in=among_texts(points))
        }
        places = list(self._premises.values())
        self._meters = {
            (m.premises_id, m.serial): m for m in Meter.objects.filter(premises__in=places)
        }
        self._serials: dict[str, list[str]] = defaultdict(list)
        points_by_id = {p.pk: p.supply_point for p in places}
        for premises_id, serial in self._meters:
            self._serials[points_by_id[premises_id]].append(serial)
        self.customers = {
            (c.retailer_id, c.number): c
            for c in Customer.objects.filter(number__in=among_texts(numbers))
        }
        self.contracts: dict[str, list[Contract]] = defaultdict(list)
        stored = Contract.objects.filter(premises__in=places)
        for contract in stored.select_related("customer", "premises", "first_meter", "district"):
            self.contracts[contract.premises.supply_point].append(contract)
        self._new = Pending(len(rows), Customer, Premises, Meter, Contract)

    def respell(self, row: Row, retailer: Retailer) -> None:
        """A meter or customer may have been stored from a workbook that had lost its zeros."""
        row.values["meter"] = as_stored(row["meter"], self._serials[row["supply_point"]])
        number = row["customer_number"]
        if number and number.isdecimal() and (retailer.pk, number) not in self.customers:
            customer = self.customers.get((retailer.pk, number.lstrip("0")))
            if customer and customer.name == row["name"]:
                row.values["customer_number"] = customer.number

    def new_details(self, row: Row, customer: Customer | None) -> list[str]:
        """The columns of text that the row would bring in."""
        person = [] if customer else ["name", "kana", "customer_number"]
        place = [] if row["supply_point"] in self._premises else ["address"]
        return [*person, *place, "meter"]

    def add(
        self, row: Row, retailer: Retailer, customer: Customer | None, district: District | None
    ) -> None:
        premises, meter = self._place_of(row)
        customer = customer or self._new_customer(row, retailer)
        contract = self._new.new(
            Contract,
            customer_id=customer.pk,
            premises_id=premises.pk,
            district_id=district and district.pk,
            first_meter_id=meter.pk,
            **_pick(row, "plan discount start_date opens end_date start_value"),
            **_pick(row, "previous_usage annual_volume discount_since use"),
        )
        # A later row may be compared with it before it is stored.
        contract._state.fields_cache = {
            "customer": customer,
            "premises": premises,
            "district": district,
            "first_meter": meter,
        }
        self.contracts[premises.supply_point].append(contract)

    def save(self) -> None:
        self._new.save()

    def _new_customer(self, row: Row, retailer: Retailer) -> Customer:
        details = _pick(row, "name kana email phone")
        customer = self._new.new(Customer, retailer_id=retailer.pk, **details)
        customer.number = row["customer_number"] or Customer.own_number(customer.pk)
        return self.customers.setdefault((retailer.pk, customer.number), customer)

    def _place_of(self, row: Row) -> tuple[Premises, Meter]:
        point = row["supply_point"]
        if point not in self._premises:
            details = _pick(row, "supply_point postcode address")
            self._premises[point] = self._new.new(
                Premises, last_survey_date=row["last_survey"], **details
            )
        premises = self._premises[point]
        if (key := (premises.pk, row["meter"])) not in self._meters:
            self._meters[key] = self._new.new(Meter, **_meter_facts(row, premises.pk))
        return premises, self._meters[key]


def new_meter(row: Row, premises_id: int) -> Meter:
    return Meter(**_meter_facts(row, premises_id))


def _meter_facts(row: Row, premises_id: int) -> dict[str, Any]:
    return {
        "premises_id": premises_id,
        "serial": row["meter"],
        "digits": row["meter_digits"],
        "expiry_month": row["meter_expires"],
        "pressure": row["pressure"],
    }


def _pick(row: Row, names: str) -> dict[str, Any]:
    values = row.values
    return {name: values[name] for name in names.split()}
