from billing.facts.prices import FuelPrice
from billing.facts.tariffs import stored_prices
from billing.prices.doubts import unlikely_prices
from billing.prices.files import Prices, add_prices, price_columns
from contracts.editions import stored_catalogue
from core.db import lock
from core.tables.importing import Importer
from core.tables.reader import Row


class PriceImporter(Importer):
    def __init__(self) -> None:
        self.columns = price_columns(stored_catalogue().fuels)

    def begin(self) -> None:
        lock("fuel prices")
        self._new: Prices = {}

    def store(self, rows: list[Row]) -> int:
        known, stored = stored_prices(), 0
        for row in rows:
            with row.checked():
                new = add_prices(row, known)
                FuelPrice.objects.bulk_create(
                    FuelPrice(first_month=month, fuel=fuel, yen_per_tonne=price)
                    for (month, fuel), price in new.items()
                )
                self._new |= new
                stored += bool(new)
        return stored

    def notes(self) -> list[str]:
        return list(unlikely_prices(self._new, stored_prices()))
